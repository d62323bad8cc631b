"""Between the settings and the controls of the Practice panel, both ways."""

import re
from collections.abc import Sequence
from typing import Any

from abcplay.engraving.tablature.advice import with_article
from abcplay.engraving.tablature.instruments import KINDS, Syllables, instrument_of
from abcplay.notation.fields.programs import GENERAL_MIDI
from abcplay.performance.options import Passage
from abcplay.performance.practice.verses import count_verses
from abcplay.score.harmony.suggest import lone_melody
from abcplay.score.score import Score
from abcplay.score.transposition import transposition
from abcplay.score.words.instruments import find_program
from abcplay.setlist.preparing import transposition_of
from abcplay.setlist.settings import FIT, Settings, read_option
from abcplay.setlist.values import LOUDEST, RANGES

_TAB_NAMES = {"names": "Note names", "solfa": "Sol-fa", "banjo": "Five-string banjo"}
_WHISTLES = "D", "C", "Bb", "A", "G", "F", "E", "Eb", "B", "C#", "F#", "Ab"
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
        "whistles": _WHISTLES,
        "speeds": RANGES["speed"],
        "loudest": LOUDEST,
    }


def controls_for(
    settings: Settings, scores: Sequence[Score], index: int = 0, is_set: bool = False
) -> dict[str, object]:
    """The scores are a set's or one tune's, and `index` is that of the one that is playing."""
    score = scores[index] if scores and scores[index].voices else None
    scores = [each for each in scores if each.voices]
    labels = [_part_labels(each) for each in scores]
    shared = [label for own in labels[:1] for label in own if all(label in o for o in labels)]
    passages = {"": "The whole tune"} | {f"part {label}": f"Part {label}" for label in shared}
    chosen, practice, arrangement = settings.passage, settings.practice, settings.arrangement
    passage = f"part {chosen.part}" if chosen.part else "bars" if chosen.bars else ""
    passages.setdefault(passage, _name_of_passage(chosen))
    semitones = transposition_of(score, settings).semitones if score else 0
    keys = _keys(score) if score else {}
    is_in_key = semitones or arrangement.tonic not in (None, FIT)
    ramp = [round(step * settings.playing.speed / 100, 1) for step in practice.ramp]
    idle = {
        "times": is_set and "In a set, each tune has its own times, under Set.",
        "passage": any(labels) and len(passages) < 2 and "These tunes have no part in common.",
        "auto_chords": not (arrangement.auto_chords or any(map(lone_melody, scores)))
        and "This music has chords or harmony of its own.",
    }
    return {
        "transpose": semitones,
        "tonic": keys[semitones % 12][0] if keys and is_in_key else "",
        "isFitted": arrangement.tonic == FIT,
        "instrument": _instrument(settings.look.tab),
        "chart": settings.look.chart,
        "zoom": settings.look.zoom,
        "keys": [("", f"As written: {keys[0][1]}" if keys else "As written"), *keys.values()],
        "tab": settings.look.tab or "",
        "auto_chords": arrangement.auto_chords,
        "count_in": practice.count_in,
        "metronome": practice.metronome,
        "ramp": [ramp[0], ramp[-1], round(abs(ramp[:2][-1] - ramp[0]), 1) or 10] if ramp else [],
        "echo": practice.echo or 0,
        "times": practice.times,
        "verse": chosen.verse or 1,
        "verses": max([1, *map(count_verses, scores)]),
        "passage": passage,
        "passages": [*passages.items()],
        "idle": {name: reason for name, reason in idle.items() if reason and score},
    }


def changes_for(name: str, value: object) -> dict[str, Any] | None:
    """Fields of the settings, or `None` for a value that no control gives."""
    match name, value:
        case ("auto_chords" | "count_in" | "metronome" | "chart", bool()) | (
            "times" | "zoom",
            int(),
        ):
            return read_option(name, value)
        case "ramp", [_, *_]:  # its speeds are the true ones
            return read_option(name, value) | read_option("speed", None)
        case ("echo", int()) | ("ramp", []) | ("tab", str()):
            return read_option(name, value or None)
        case "verse", int():
            return read_option(name, None if value == 1 else value)
        case "tonic", str():
            return read_option("transpose", value or None)
        case "passage", str(passage) if not passage or passage.startswith("part "):
            return {"bars": None, "part": passage.removeprefix("part ") or None}
    return None


def _instrument(tab: str | None) -> str:
    instrument = instrument_of(tab or "names")
    return "" if isinstance(instrument, Syllables) else with_article(instrument)


def _part_labels(score: Score) -> list[str]:
    bars = (bar for voice in score.voices for bar in voice.bars)
    labels = [*dict.fromkeys(bar.part.text for bar in bars if bar.part)]
    return labels if labels[1:] else []


def _name_of_passage(passage: Passage) -> str:
    if not passage.bars:
        return f"Part {passage.part}"
    first, last = passage.bars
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
