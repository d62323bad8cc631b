"""Between the options and the controls of the Practice panel, both ways."""

import re
from typing import Any

from abcplay.engraving.tablature.instruments import KINDS, instrument_of
from abcplay.notation.ast import Syllable
from abcplay.performance.options import Options, ramp_speeds
from abcplay.score.score import Score
from abcplay.score.transposition import read_tonic, transposition
from abcplay.score.words.instruments import GENERAL_MIDI, find_program

_TAB_NAMES = {"names": "Note names", "solfa": "Sol-fa", "banjo": "Five-string banjo"}
_USUAL_INSTRUMENTS = (
    *("piano", "fiddle", "flute", "tin whistle", "accordion", "concertina", "guitar", "mandolin"),
    *("banjo", "harp", "bagpipes", "clarinet", "oboe", "cello", "organ", "choir"),
)


def menus() -> dict[str, object]:
    """The instruments that are played with such tunes come before the rest of General MIDI."""
    usual = {find_program(name): name for name in _USUAL_INSTRUMENTS}
    others = {n: name for n, name in enumerate(GENERAL_MIDI) if n not in usual}
    return {
        "tabs": [(k, _TAB_NAMES.get(k, k.replace("-", " ").capitalize())) for k in KINDS],
        "instruments": [(n, name.capitalize()) for n, name in (usual | others).items()],
    }


def settings_of(options: Options, score: Score | None) -> dict[str, object]:
    score = score if score and score.voices else None
    bars = [bar for voice in score.voices for bar in voice.bars] if score else []
    syllables = (event for bar in bars for _, event in bar.events if isinstance(event, Syllable))
    labels = dict.fromkeys(bar.part.text for bar in bars if bar.part)
    passages = {"": "The whole tune"}
    passages |= {f"part {label}": f"Part {label}" for label in labels if len(labels) > 1}
    passage = f"part {options.part}" if options.part else "bars" if options.bars else ""
    passages.setdefault(passage, _name_of_passage(options))
    semitones = transposition(score, options.transpose, options.tonic).semitones if score else 0
    keys = _keys(score) if score else {}
    ramp = options.ramp
    return {
        "transpose": semitones,
        "tonic": keys[semitones % 12][0] if semitones else "",
        "keys": [("", f"As written: {keys[0][1]}" if keys else "As written"), *keys.values()],
        "tab": options.tab or "",
        "auto_chords": options.auto_chords,
        "count_in": options.count_in,
        "metronome": options.metronome,
        "ramp": [ramp[0], ramp[-1], round(abs(ramp[:2][-1] - ramp[0]), 6) or 10] if ramp else [],
        "echo": options.echo or 0,
        "times": options.times,
        "verse": options.verse or 1,
        "verses": max((syllable.verses for syllable in syllables), default=1),
        "passage": passage,
        "passages": [*passages.items()],
    }


def changes_for(name: str, value: object) -> dict[str, Any] | None:
    """Fields of `Options`, or `None` for a value that no control gives."""
    changes: dict[str, Any]
    match name, value:
        case "auto_chords" | "count_in" | "metronome", bool():
            changes = {name: value}
        case "times", int():
            changes = {name: value}
        case "echo", int():
            changes = {name: value or None}
        case "verse", int():
            changes = {name: None if value == 1 else value}
        case "ramp", []:
            changes = {name: ()}
        case "ramp", [int() | float() as first, int() | float() as last, int() | float() as step]:
            changes = {name: ramp_speeds(first, last, step)}
        case "tonic", str(tonic) if not tonic or read_tonic(tonic):
            changes = {name: tonic or None, "transpose": 0}
        case "tab", str(kind) if not kind or instrument_of(kind):
            changes = {name: kind or None}
        case "passage", str(passage) if not passage or passage.startswith("part "):
            changes = {"bars": None, "part": passage.removeprefix("part ") or None}
        case _:
            return None
    Options(**changes).validate()
    return changes


def _name_of_passage(options: Options) -> str:
    if not options.bars:
        return f"Part {options.part}"
    first, last = options.bars
    return f"Bar {first}" if first == last else f"Bars {first} to {last or 'the end'}"


def _keys(score: Score) -> dict[int, tuple[str, str]]:
    """From C up, by semitones from the tune's own: each tonic with the fewer signs, and its key."""
    key, to_c = score.opening.key, transposition(score, tonic="C")
    signs_on_c = min(max(key.fifths + 7 * to_c.semitones - 12 * to_c.steps, -5), 1)
    mode = "".join(re.findall(r"^[A-G][#b]?(\w*)", key.name))
    mode = mode if len(mode) < 2 else f" {mode}"
    keys = {}
    for fifths in sorted(range(-5 - signs_on_c, 7 - signs_on_c), key=lambda n: 7 * n % 12):
        sharps, letter = divmod(fifths + 1, 7)
        tonic, shown = (
            "FCGDAEB"[letter] + sign[sharps] for sign in (("", "#", "b"), ("", "♯", "♭"))
        )
        keys[(to_c.semitones + 7 * fifths) % 12] = tonic, shown + mode
    return keys
