"""The tonic and the mode that are heard, where `K:` may give only the signature."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from abcplay.notation.notes import LETTERS, SCALE
from abcplay.score.harmony.stretches import Stretch

Mode: TypeAlias = Literal["major", "mixolydian", "dorian", "minor", "phrygian"]

# What each part of the evidence for a tonic is worth. Its shares of the melody add up to one.
_SHARES = {0: 1.0, 2: 0.45, 4: 0.6}  # by the steps above it
_LAST_NOTE, _SECTION_ENDS, _FIRST_BAR = 0.16, 0.1, 0.15
_WRITTEN_MAJOR, _WRITTEN_MODE = 0.17, 0.35  # who writes a mode has thought about the tonic
_RARE = 0.3  # against a phrygian tonic that is not written


class Tonality(NamedTuple):
    step: int
    pitch: int
    mode: Mode


def heard_tonality(stretches: Sequence[Stretch]) -> Tonality:
    """Of stretches that share a key."""
    key, scale = stretches[0].key, _scale(stretches)
    evidence = _fit(stretches)
    for step, fit in enumerate(_fit([s for s in stretches[:4] if s.bar == stretches[0].bar])):
        evidence[step] += _FIRST_BAR * fit
    ends = [_resting_step(s) for s in stretches if s.ends_section and s.tones]
    for step in ends:
        evidence[step] += _SECTION_ENDS / len(ends)
    for step in ends[-1:]:
        evidence[step] += _LAST_NOTE
    for step in range(7):
        if (scale[(step + 4) % 7] - scale[step]) % 12 != 7:
            evidence[step] -= 1  # no chord can rest on it
        elif _mode(scale, step) == "phrygian" and not key.name.endswith("Phr"):
            evidence[step] -= _RARE
    if key.name[0] in LETTERS:
        is_major = not key.name[1:].strip("#b")
        evidence[LETTERS.index(key.name[0])] += _WRITTEN_MAJOR if is_major else _WRITTEN_MODE
    step = max(range(7), key=evidence.__getitem__)
    return Tonality(step, scale[step], _mode(scale, step))


def _scale(stretches: Sequence[Stretch]) -> list[int]:
    """The usual pitch of each letter. The signature counts double, and settles any not played."""
    signature = stretches[0].key.signature
    scale = [(pitch + int(sign)) % 12 for pitch, sign in zip(SCALE, signature, strict=True)]
    counts = Counter((tone.step, tone.pitch) for stretch in stretches for tone in stretch.tones)
    most = [2 * counts[step, pitch] + 1 for step, pitch in enumerate(scale)]
    for (step, pitch), count in counts.items():
        if count > most[step]:
            scale[step], most[step] = pitch, count
    return scale


def _fit(stretches: Sequence[Stretch]) -> list[float]:
    """How much of the melody lies in the triad on each step."""
    weights = [0.0] * 7
    for stretch in stretches:
        for tone in stretch.tones:
            weights[tone.step] += tone.weight
    total = sum(weights) or 1
    return [
        sum(share * weights[(step + above) % 7] for above, share in _SHARES.items()) / total
        for step in range(7)
    ]


def _resting_step(stretch: Stretch) -> int:
    """What follows it in a last bar only leads back."""
    return max(stretch.tones, key=lambda tone: tone.weight).step


def _mode(scale: list[int], step: int) -> Mode:
    second, third, sixth, seventh = (
        (scale[(step + n) % 7] - scale[step]) % 12 for n in (1, 2, 5, 6)
    )
    if second == 1:
        return "phrygian"
    if third == 4:
        return "mixolydian" if seventh == 10 else "major"
    return "dorian" if sixth == 9 and seventh == 10 else "minor"
