"""The resonant low-pass filter, whose cutoff may move at every tick.

A filter feeds on its own output, which numpy cannot do. But two poles are the real part of one
complex pole, `w[n] = pole * w[n - 1] + x[n]`, and within a tick that is a running sum:
`w[n] = pole ** n * sum(x[k] / pole ** k)`. Only the step from tick to tick is left to Python.
"""

import numpy as np

from abcplay.playback.synth.sampler.units import RATE, TICK, ZERO_CENTS, Curve, Signal

_EXPONENTS = np.arange(1, TICK + 1, dtype=np.float32)


def lowpass(
    signal: Signal, cutoffs: Curve, resonances: Curve, state: complex
) -> tuple[Signal, complex]:
    """Given cents and centibels for each tick. The state carries on into the next call."""
    if np.ptp(cutoffs) == 0 and np.ptp(resonances) == 0:
        cutoffs, resonances = cutoffs[:1], resonances[:1]
    # The analogue filter, by the bilinear transform. With no resonance it is Butterworth's.
    peak = 10 ** (resonances / 200)
    damping = 0.5**0.5 / peak
    warped = np.tan(np.pi * ZERO_CENTS / RATE * 2 ** (cutoffs / 1200))
    analogue = warped * (1j * np.sqrt(1 - damping**2) - damping)
    pole = (1 + analogue) / (1 - analogue)
    # The specification takes half of the resonance off the whole signal.
    gain = warped**2 / np.abs(1 - analogue) ** 2 / np.sqrt(peak)
    direct = gain / np.abs(pole) ** 2
    residue = gain * (pole + 1) ** 2 / (1j * pole.imag * pole)

    sizes = np.exp(np.log(np.abs(pole)).astype(np.float32)[:, None] * _EXPONENTS)
    angles = np.angle(pole).astype(np.float32)[:, None] * _EXPONENTS
    cosines, sines = np.cos(angles), np.sin(angles)
    ticks = signal.reshape(-1, TICK)
    scaled = ticks / sizes
    sums = np.empty(ticks.shape, np.complex64)
    np.multiply(scaled, cosines, out=sums.real)
    np.multiply(scaled, -sines, out=sums.imag)
    np.cumsum(sums, axis=1, out=sums)
    sums *= residue.astype(np.complex64)[:, None]

    states = []
    turns = np.broadcast_to(sizes[:, -1] * (cosines[:, -1] + 1j * sines[:, -1]), len(ticks))
    for turn, total in zip(turns.tolist(), sums[:, -1].tolist(), strict=True):
        states.append(state)
        state = turn * (state + total)
    sums += np.array(states, np.complex64)[:, None]
    filtered: Signal = (sums.real * cosines - sums.imag * sines) * sizes
    filtered += ticks * direct.astype(np.float32)[:, None]
    return filtered.ravel(), state
