"""What the `%%MIDI` directives have set at some moment, and how each one changes it."""

import re
from fractions import Fraction
from typing import Literal, TypeAlias

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.notes import Semitones, natural_pitch, read_note
from abcplay.notation.tokens import NOTE
from abcplay.records import NamedTuple
from abcplay.score.measures import TimedNote
from abcplay.score.midi.controllers import BANK, CONTROL, DRUMS, PROGRAM
from abcplay.score.words.chord_symbols import ChordTypes
from abcplay.score.words.instruments import BAGPIPE, BASS, GUITAR, PIANO


class MidiSettings(NamedTuple):
    channel: int = 0
    program: int = PIANO
    transpose: int = 0
    muted: bool = False
    drummap: tuple[tuple[int, int], ...] = ()
    before_percussion: tuple[int, int] | None = None  # the channel and program to go back to
    # Articulation
    stresses: tuple[int, int, int] = (9, 3, -5)  # first beat, strong beats and the rest
    strong_every: int = 0
    beatstring: str = ""
    accents: bool = True
    trim: tuple[int, int] | None = None  # this and the next two are ratios
    grace_share: tuple[int, int] | None = None
    grace_length: tuple[int, int] | None = None
    ratio: tuple[int, int] | None = None
    # Backing
    gchord: str = ""
    gchord_meter: tuple[int, int] = (0, 0)  # a change of meter brings the usual pattern back
    gchord_bars: int = 1
    chords_on: bool = True
    chord_types: ChordTypes = ()
    chord_program: int = GUITAR
    bass_program: int = BASS
    chord_octave: int = 0
    bass_octave: int = 0
    chord_velocity: int | None = None
    bass_velocity: int | None = None
    drum: str = ""
    drum_notes: tuple[tuple[int, int], ...] = ()  # pitch and velocity
    drum_bars: int = 1
    drums_on: bool = False
    drone: tuple[int, ...] = (70, 45, 33, 80, 80)  # program, two pitches, two velocities
    drone_on: bool = False


PIPES = MidiSettings(program=BAGPIPE, accents=False, drone=(BAGPIPE, 57, 45, 40, 44), drone_on=True)


Target: TypeAlias = Literal["voice", "chord", "bass"]


class Message(NamedTuple):
    """For a channel given by its number, or for the "voice", "chord" or "bass" channel."""

    target: int | Target
    kind: int
    data: tuple[int, ...]


_SWITCHES = {
    "beataccents": ("accents", True),
    "nobeataccents": ("accents", False),
    "gchordon": ("chords_on", True),
    "gchordoff": ("chords_on", False),
    "drumon": ("drums_on", True),
    "drumoff": ("drums_on", False),
    "droneon": ("drone_on", True),
    "droneoff": ("drone_on", False),
}
# The setting that takes a directive's one number, and that number's range.
_NUMBERS = {
    "transpose": ("transpose", -127, 127),
    "chordvol": ("chord_velocity", 0, 127),
    "bassvol": ("bass_velocity", 0, 127),
    "drumbars": ("drum_bars", 1, 64),
    "gchordbars": ("gchord_bars", 1, 64),
}


def apply_directive(
    settings: MidiSettings, text: str, unit: Fraction, meter: tuple[int, int]
) -> tuple[MidiSettings, Message | None]:
    """Apply one `%%MIDI` directive."""
    match = re.match(r"([A-Za-z]*)\s*(.*)", text)
    assert match, "every part of the pattern is optional"
    command = "%%percmap" if match[1] == "percmap" else f"%%MIDI {match[1]}"
    name, arguments = match[1].lower(), _Arguments(command, match[2])
    if name == "control":
        target: Target = "voice"
        if match[2][:1].isalpha():
            target = "bass" if arguments.word("bass|chord", "bass or chord") == "bass" else "chord"
        return settings, Message(
            target, CONTROL, (arguments.number(0, 127), arguments.number(0, 127))
        )
    if name == "program" and arguments.count() > 1:
        channel, program = arguments.number(1, 16) - 1, arguments.number(0, 127)
        if channel != settings.channel:
            return settings, Message(channel, PROGRAM, (program,))
        return settings._replace(program=program), None
    bank = arguments.named("bank", 1, 128, 0) if name == "voice" else 0
    changes = _changes(name, arguments, settings, unit, meter)
    message = Message("voice", CONTROL, (BANK, bank - 1)) if bank else None
    return settings._replace(**changes), message  # type: ignore[arg-type]


def apply_clef(settings: MidiSettings, is_percussion: bool) -> MidiSettings:
    if is_percussion and settings.channel != DRUMS:
        before = settings.channel, settings.program
        return settings._replace(channel=DRUMS, program=0, before_percussion=before)
    if not is_percussion and settings.before_percussion:
        channel, program = settings.before_percussion
        return settings._replace(channel=channel, program=program, before_percussion=None)
    return settings


def drum_for(note: TimedNote, pitch: Semitones, settings: MidiSettings) -> int:
    """A map goes by the written note: no key or transposition makes it another drum."""
    drums = dict(settings.drummap)
    drum = round(pitch - note.transpose)
    written = round(natural_pitch(note.written.step) + (note.written.accidental or 0))
    if settings.before_percussion and abs(drum - written) <= 2:
        drum = written  # the percussion clef has no key signature
    return drums.get(written if pitch == note.pitch and written in drums else drum, drum)


def _changes(
    name: str,
    arguments: "_Arguments",
    settings: MidiSettings,
    unit: Fraction,
    meter: tuple[int, int],
) -> dict[str, object]:
    number = arguments.number
    if name in _SWITCHES:
        return dict([_SWITCHES[name]])
    if name in _NUMBERS:
        setting, low, high = _NUMBERS[name]
        return {setting: number(low, high)}
    match name:
        case "fermataproportional" | "temperamentnormal" | "noportamento" | "makechordchannels":
            return {}  # they ask for what abcplay does anyway
        case "program":
            return {"program": number(0, 127)}
        case "channel":
            channel = number(1, 16) - 1
            # On the drum channel, the instrument so far would pick some other kit.
            return {"channel": channel, "program": 0 if channel == DRUMS else settings.program}
        case "voice":
            program = arguments.named("instrument", 1, 128, settings.program + 1) - 1
            return {"program": program, "muted": "mute" in arguments.words}
        case "rtranspose":
            return {"transpose": settings.transpose + number(-127, 127)}
        case "chordprog" | "bassprog":
            part, octave = name.removesuffix("prog"), arguments.named("octave", -2, 2, 0)
            return {f"{part}_program": number(0, 127), f"{part}_octave": octave}
        case "beat":
            first, strong, weak = number(0, 127), number(0, 127), number(0, 127)
            every = number(0, 128) if arguments.count() else 0
            return {"stresses": (first - strong, 0, weak - strong), "strong_every": every}
        case "beatstring":
            return {"beatstring": arguments.word("[fmp]+", "a string of f, m and p")}
        case "trim":
            return {"trim": (unit * arguments.fraction()).as_integer_ratio()}
        case "grace":
            share = min(arguments.fraction(), Fraction(9, 10))
            return {"grace_share": share.as_integer_ratio(), "grace_length": None}
        case "gracedivider":
            return {"grace_length": (unit / number(1, 256)).as_integer_ratio(), "grace_share": None}
        case "ratio":
            return {"ratio": (number(1, 100), number(1, 100))}
        case "gchord":
            return {"gchord": arguments.pattern("fcbzghijGHIJx"), "gchord_meter": meter}
        case "chordname":
            kind, notes = arguments.word(r"\S+", "a name"), [number(-24, 48)]
            notes += [number(-24, 48) for _ in range(min(arguments.count(), 9))]
            types = dict(settings.chord_types[-100:]) | {kind: tuple(notes)}
            return {"chord_types": tuple(types.items())}
        case "drum":
            pattern = arguments.pattern("dz")
            pitches = [number(0, 127) for _ in range(pattern.count("d"))]
            hits = [(pitch, number(0, 127) if arguments.count() else 80) for pitch in pitches]
            return {"drum": pattern, "drum_notes": tuple(hits)}
        case "drummap" | "percmap":
            drums = dict(settings.drummap) | {arguments.note(): arguments.drum()}
            return {"drummap": tuple(drums.items())}
        case "drone":
            given = [number(0, 127) for _ in range(min(arguments.count(), 5) or 1)]
            return {"drone": (*given, *settings.drone[len(given) :])}
    raise Mistake("unplayed-midi", f"abcplay does not play `%%MIDI {name}`", "ignored")


class _Arguments:
    def __init__(self, command: str, text: str) -> None:
        self._command = command
        if "=" in text or "/" in text:
            text = re.sub(r" ?([=/]) ?", r"\1", " ".join(text.split()))
        self.words = text.split()

    def count(self) -> int:
        """How many numbers come next."""
        numeric = [re.fullmatch("[-+]?[0-9]+", word) for word in self.words[:300]]
        return [*numeric, None].index(None)

    def word(self, pattern: str, wanted: str) -> str:
        if not self.words or not re.fullmatch(pattern, self.words[0]):
            raise self._needs(wanted)
        return self.words.pop(0)

    def number(self, low: int, high: int) -> int:
        wanted = f"a number from {low} to {high}"
        value = int(self.word("[-+]?[0-9]{1,9}", wanted))
        if not low <= value <= high:
            raise self._needs(wanted)
        return value

    def named(self, name: str, low: int, high: int, default: int) -> int:
        values = [word.partition("=")[2] for word in self.words if word.startswith(f"{name}=")]
        return _Arguments(self._command, values[0]).number(low, high) if values else default

    def note(self) -> int:
        step, accidental, _, _ = read_note(self.word(NOTE, "a note"))
        return round(natural_pitch(step) + (accidental or 0))

    def drum(self) -> int:
        """A number, a note or a name. A note head may follow it."""
        if (
            self.words[1:]
            and self.words[1].isdecimal()
            and re.fullmatch(f"[*]|{NOTE}", self.words[0])
        ):
            del self.words[0]  # xml2abc puts the place on the staff before the number
        if self.count():
            return self.number(0, 127)
        if self.words and re.fullmatch(NOTE, self.words[0]):
            return self.note()
        from abcplay.score.midi.drums import find_drum

        names = (" ".join(self.words[:count]) for count in (4, 3, 2, 1))
        if drum := next(filter(None, map(find_drum, names)), None):
            return drum
        raise self._needs("a drum's number or General MIDI name")

    def fraction(self) -> Fraction:
        return Fraction(self.word("[0-9]{1,4}(/[1-9][0-9]{0,3})?", "a fraction such as 1/4"))

    def pattern(self, letters: str) -> str:
        pattern = self.word(f"([{letters}][0-9]{{0,4}})+", f"a pattern of the letters {letters}")
        limits.check(sum(map(str.isalpha, pattern)), limits.PATTERN_STEPS, "steps in a pattern")
        return pattern.replace("x", "z")

    def _needs(self, wanted: str) -> Mistake:
        return Mistake("bad-midi", f"`{self._command}` needs {wanted}", "ignored")
