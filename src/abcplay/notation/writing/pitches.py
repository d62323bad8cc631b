"""Notes, keys and drones in a draft, written at other pitches."""

import re
from collections.abc import Callable
from fractions import Fraction

from abcplay.notation.ast import Change, Mark, Note
from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.keys import C_MAJOR, MODIFIER, TONIC, Key, read_key
from abcplay.notation.lines.macros import PROTECTED
from abcplay.notation.notes import LETTERS, Semitones, natural_pitch, read_note
from abcplay.notation.tokens import NOTE
from abcplay.notation.writing.draft import Draft

Rename = Callable[[str], str]  # gives a quoted text with its chord moved

_SIGNS: dict[Semitones, str] = {-2: "__", -1: "_", 0: "=", 1: "^", 2: "^^"}
_QUOTED = r'"((?:[^"\\]|\\.)*+)("?)'
_VALUE = r"K:[ \t]*+(.*?)[ \t]*(?:%.*|\])?$"
_DRONE = r"(drone\s+[0-9]+)((?:\s+[0-9]{1,3}\b){1,2})"


def move_music(draft: Draft, node: Note | Mark, move: Interval, rename: Rename) -> None:
    """Its span may hold more than itself: the use of a macro, or an `s:` line."""
    text = draft.text[node.start : node.end]
    is_music = text[1:2] != ":"
    draft.replace(node.start, node.end, _moved(text, move if is_music else None, rename))


def move_definitions(draft: Draft, move: Interval, rename: Rename) -> None:
    for kind, text, start, _ in draft.lines:
        if kind in ("m", "U") and "=" in text:
            at = draft.text.index(text, start + 2)
            sides = re.split(
                r"(\s+=\s+)" if re.search(r"\s=\s", text) else r"(?<=.)(=)", text, maxsplit=1
            )
            moved = (_moved(side, move if kind == "m" else None, rename) for side in sides)
            draft.replace(at, at + len(text), "".join(moved))


def respell(draft: Draft, note: Note, alter: Semitones, move: Interval) -> None:
    """With an accidental, whether or not the old note shows its own."""
    old, alter = draft.text[note.start : note.end], _shifted(note.step, alter, move)
    draft.replace(note.start, note.end, _spelled(old, note.step + move.steps, alter))


def move_key(draft: Draft, change: Change, key: Key, before: Key, move: Interval) -> Key:
    """`before` is the key that the new text has above this one. Returns the key that is written.

    Where no tonic can carry the move, as after `Hp` or `none`, sharps and flats are added.
    """
    field = re.compile(_VALUE).search(draft.text, change.start, change.end)
    if not field:
        return before
    text = field[1] or "none"
    if read_key(text, C_MAJOR._replace(name=""))[0].name == "":  # only a clef, or signs
        text = text if before is not C_MAJOR else f"{_tonic(C_MAJOR, move)} {text}"
    elif key.name[0] in LETTERS:
        text = re.sub(TONIC, lambda old: _tonic(key, move) + " " * old[0].endswith("-"), text)
    wanted = {
        (step + move.steps) % 7: _shifted(step, alter, move)
        for step, alter in enumerate(key.signature)
    }
    text = _with_signature(text, wanted, before, move)
    draft.replace(*field.span(1), text)
    return read_key(text, before)[0]


def add_key(draft: Draft, move: Interval) -> None:
    """For a tune that has none, and so is in C."""
    at = next(line.start for line in draft.lines if line.kind == "music")
    is_line_start = not draft.text[draft.text.rfind("\n", 0, at) + 1 : at].strip()
    draft.insert(at, "\n" * (not is_line_start) + f"K:{_tonic(C_MAJOR, move)}\n")


def move_drone(draft: Draft, directive: Change, semitones: int) -> None:
    def moved(found: re.Match[str]) -> str:
        return found[1] + re.sub("[0-9]+", lambda n: str(max(int(n[0]) + semitones, 0)), found[2])

    start, end = directive.start, directive.end
    draft.replace(start, end, re.sub(_DRONE, moved, draft.text[start:end]))


def add_drone(draft: Draft, numbers: tuple[int, ...]) -> None:
    draft.add_to_header([f"%%MIDI drone {' '.join(map(str, numbers))}"])


def _moved(text: str, move: Interval | None, rename: Rename) -> str:
    """With no `move`, only its chord symbols."""

    def moved(found: re.Match[str]) -> str:
        if found[1] is not None:
            return f'"{rename(found[1])}{found[2]}'
        if not (move and found[3]):
            return found[0]
        step, alter, _, _ = read_note(found[3])
        alter = None if alter is None else _shifted(step, alter, move)
        return _spelled(found[3], step + move.steps, alter)

    return re.sub(rf"{_QUOTED}|{PROTECTED}|\+[^\s+]+\+|({NOTE})", moved, text)


def _shifted(step: int, alter: Semitones, move: Interval) -> Semitones:
    return alter + move.semitones + natural_pitch(step) - natural_pitch(step + move.steps)


def _spelled(old: str, step: int, alter: Semitones | None) -> str:
    """With the length of the old note. One too far from its letter takes the next letter."""
    while alter is not None and not -2 <= alter <= 2:
        way = 1 if alter > 0 else -1
        step, alter = step + way, _shifted(step, alter, Interval(way, 0))
    if read_note(old)[:2] == (step, alter):
        return old
    octave, letter = divmod(step, 7)
    name = (
        LETTERS[letter].lower() + "'" * (octave - 1)
        if octave > 0
        else LETTERS[letter] + "," * -octave
    )
    length = re.sub("^[^A-Ga-g]*|[^0-9/.]", "", old)
    return ("" if alter is None else _sign(alter)) + name + length


def _sign(alter: Semitones) -> str:
    if alter in _SIGNS:
        return _SIGNS[alter]
    return "_^"[alter > 0] + ("/" if abs(alter) == 0.5 else str(abs(Fraction(alter))))


def _tonic(key: Key, move: Interval) -> str:
    step = LETTERS.index(key.name[0])
    alter = _shifted(step, {"#": 1, "b": -1}.get(key.name[1:2], 0), move)
    return LETTERS[(step + move.steps) % 7] + {1: "#", -1: "b"}.get(int(alter), "")


def _with_signature(text: str, wanted: dict[int, Semitones], before: Key, move: Interval) -> str:
    """The signs that a `K:` lists are moved, and those that it then lacks are added."""

    def moved(sign: re.Match[str]) -> str:
        step = (LETTERS.index(sign[2].upper()) + move.steps) % 7
        return _sign(wanted[step]) + (LETTERS[step].lower() if sign[2].islower() else LETTERS[step])

    signs = rf'"[^"]*"|(^[A-G][#b]?[A-Za-z]*+|(?<!\S))((?:{MODIFIER})++)(?!\S)'
    text = re.sub(signs, lambda s: s[1] + re.sub(MODIFIER, moved, s[2]) if s[2] else s[0], text)
    written = read_key(text, before)[0].signature
    order = (3, 0, 4, 1, 5, 2, 6)[:: 1 if sum(wanted.values()) >= 0 else -1]
    lacking = [_sign(wanted[s]) + LETTERS[s].lower() for s in order if written[s] != wanted[s]]
    # Other programs look for signs before any clef or property.
    rest = re.search(r"\s+(?:[A-Za-z]{2,}\s*=(?<!exp =)|treble|alto|tenor|bass)|$", text)
    at = rest.start() if rest else len(text)
    return " ".join([text[:at], *lacking]) + text[at:]
