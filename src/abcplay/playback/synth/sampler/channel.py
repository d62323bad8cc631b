"""What a MIDI channel has been told."""

from typing import NamedTuple

from abcplay.playback.settings import PARAMETERS, RESETTABLE
from abcplay.playback.synth.soundfont import modulators
from abcplay.score.midi import controllers as midi

_PRESSURE = 0xD0
_CENTRE = 8192  # of 14 bits
_FIRST_CONTROLLERS = bytes(midi.STARTING_VALUES.get(number, 0) for number in range(128))


class Controls(NamedTuple):
    """All that can shape a note while it sounds."""

    controllers: bytes = _FIRST_CONTROLLERS
    bend: int = _CENTRE
    pressure: int = 0
    parameters: tuple[tuple[int, int], ...] = PARAMETERS

    def read(self, source: int) -> float:
        """The value of a modulator's input."""
        if source & modulators.CONTROLLER:
            return self.controllers[source & 127]
        if source == modulators.BEND:
            return self.bend / 128
        if source == modulators.BEND_RANGE:
            semitones, cents = self.parameters[0]
            return semitones + cents / 100
        return self.pressure if source == modulators.PRESSURE else 0

    def tuning(self) -> float:
        """In cents."""
        _, (fine, finer), (coarse, _) = self.parameters
        return 100 * ((fine * 128 + finer - _CENTRE) / _CENTRE + coarse - 64)


class Channel(NamedTuple):
    """A message makes a new one, so that the old can be kept to go back to."""

    controls: Controls = Controls()
    bank: int = 0
    program: int = 0
    is_registered: bool = True  # whether data entry is for a registered parameter

    @property
    def is_sustained(self) -> bool:
        return self.controls.controllers[midi.SUSTAIN] >= 64

    def after(self, message: bytes) -> "Channel":
        kind, controls = message[0] & 0xF0, self.controls
        if kind == midi.PROGRAM:
            return self._replace(bank=controls.controllers[midi.BANK], program=message[1])
        if kind == midi.BEND:
            return self._replace(controls=controls._replace(bend=message[1] + 128 * message[2]))
        if kind == _PRESSURE:
            return self._replace(controls=controls._replace(pressure=message[1]))
        return self._after_controller(message[1], message[2]) if kind == midi.CONTROL else self

    def _after_controller(self, number: int, value: int) -> "Channel":
        controls, is_registered = self.controls, self.is_registered
        controllers = bytearray(controls.controllers)
        controllers[number] = value
        if number in (midi.RPN, midi.RPN_FINE, midi.NRPN, midi.NRPN_FINE):
            is_registered = number in (midi.RPN, midi.RPN_FINE)
        elif number in (midi.DATA, midi.DATA_FINE):
            parameters, chosen = list(controls.parameters), controllers[midi.RPN_FINE]
            if is_registered and controllers[midi.RPN] == 0 and chosen < len(parameters):
                parameters[chosen] = (
                    (value, 0) if number == midi.DATA else (parameters[chosen][0], value)
                )
                controls = controls._replace(parameters=tuple(parameters))
        elif number == midi.RESET_CONTROLLERS:
            controls = Controls(parameters=controls.parameters)
            for other in RESETTABLE:
                controllers[other] = controls.controllers[other]
        controls = controls._replace(controllers=bytes(controllers))
        return self._replace(controls=controls, is_registered=is_registered)
