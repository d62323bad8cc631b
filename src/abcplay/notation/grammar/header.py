"""The tune header, and the fields after it that every voice starts with."""

import re
from operator import itemgetter

from abcplay.notation import limits
from abcplay.notation.ast import Change, Header, PartLabel
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.directives import is_by_maestro, read_grouping
from abcplay.notation.fields.meter import default_unit
from abcplay.notation.fields.staves import Grouping
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.grammar.in_force import FieldsInForce
from abcplay.notation.source.escapes import unescape
from abcplay.notation.tokens import Token, TokenKind
from abcplay.records import NamedTuple

HEADER_ONLY: frozenset[TokenKind] = frozenset({"A", "B", "C", "D", "F", "G", "H", "O", "S", "Z"})


_FOR_A_VOICE = ("MIDI", "octave", "sound", "shift", "clef")  # under a `V:` in the header


class Opening(NamedTuple):
    """A tune's tokens, divided at the start of its music."""

    header: Header
    settings: FieldsInForce
    changes: list[Change]  # clefs and directives for every voice
    declarations: list[Token]  # the header's `V:` fields, each followed by its directives
    body: list[Token]


def read_header(defaults: list[Token], tokens: list[Token], log: Log) -> Opening:
    head, late, body = _divide(tokens)
    _check_order(head, late, body, log)
    settings = FieldsInForce(log)
    shared, declarations = _take_declarations(head)
    shared = defaults + shared
    settings.is_by_maestro = any(t.kind == "I" and is_by_maestro(t.text) for t in shared + late)

    # The unit length is settled first, because `Q:120` counts in it wherever it stands.
    for token in shared:
        if token.kind == "M":
            settings.apply(token)
    settings.unit = default_unit(settings.meter)
    for token in shared:
        if token.kind == "L":
            settings.apply(token)
    rest = [token for token in shared if token.kind not in ("L", "M")] + late
    changes = [change for token in rest for change in settings.apply(token)]

    tempos = [change for change in changes if isinstance(change.value, Tempo)]
    rhythms = [token.text for token in shared + late if token.kind == "R"]
    grouping = _groupings(shared + late)[-1:]
    header = Header(
        settings.key,
        settings.meter,
        _opening_tempo(tempos),
        unescape(rhythms[-1]) if rhythms else "",
        ", ".join(
            [unescape(token.text) for token in shared + late if token.kind == "C" and token.text]
        ),
        grouping[0].text if grouping else "",
        _part_order(shared, log),
        (*grouping, *_groupings(body)),
        settings.is_by_maestro,
    )
    changes = [change for change in changes if not isinstance(change.value, Tempo)]

    return Opening(header, settings, changes, declarations, body)


def _divide(tokens: list[Token]) -> tuple[list[Token], list[Token], list[Token]]:
    """The header up to `K:`, the fields between it and the first voice or part, and the rest."""
    music = next((i for i, t in enumerate(tokens) if len(t.kind) > 1 and t.kind != "prose"), None)
    fields_end = len(tokens) if music is None else music
    key = next((i for i in range(fields_end) if tokens[i].kind == "K"), None)
    if key is None:
        # With no key to end the header, the last `V:` is the one that starts the music.
        voices = [i for i in range(fields_end) if tokens[i].kind == "V"]
        head_end = voices[0] if len(voices) == 1 else voices[-1] if voices else fields_end
        return tokens[:head_end], [], tokens[head_end:]
    late_end = next((i for i in range(key, fields_end) if tokens[i].kind in ("V", "P")), fields_end)
    return tokens[: key + 1], tokens[key + 1 : late_end], tokens[late_end:]


def _take_declarations(head: list[Token]) -> tuple[list[Token], list[Token]]:
    shared: list[Token] = []
    declarations: list[Token] = []
    for token in head:
        belongs_to_voice = (
            token.kind == "I" and declarations and token.text.startswith(_FOR_A_VOICE)
        )
        (declarations if token.kind == "V" or belongs_to_voice else shared).append(token)
    return shared, declarations


def _opening_tempo(tempos: list[Change]) -> Change | None:
    with_figures = [t for t in tempos if isinstance(t.value, Tempo) and t.value.rate]
    return (with_figures or tempos)[-1] if tempos else None


def _groupings(tokens: list[Token]) -> list[Grouping]:
    if "I" not in map(itemgetter(0), tokens):  # far quicker than the search that it spares
        return []
    found = ((t.start, read_grouping(t.text)) for t in tokens if t.kind == "I")
    return [Grouping(start, *grouping) for start, grouping in found if grouping]


def _part_order(tokens: list[Token], log: Log) -> PartLabel | None:
    for token in reversed([token for token in tokens if token.kind == "P"]):
        from abcplay.notation.fields.part_order import read_part_order

        try:
            if order := read_part_order(token.text):
                return PartLabel(token.start, token.end, order)
        except limits.LimitError as error:
            raise limits.LimitError(str(error), token.start) from error
        if re.search(r"(?<![A-Za-z])[A-H]{3,}\b|[Tt]imes\b", token.text):
            help = "the tune is played as written; write an order like P:A(BC)2"
            log.add("unplayed-field", token, "this playing order cannot be followed", help)
    return None


def _check_order(head: list[Token], late: list[Token], body: list[Token], log: Log) -> None:
    if not head + body:
        return
    written = [token for token in head if token.kind not in ("I", "prose")]
    kinds = [token.kind for token in written]
    first = (written or head or body)[0]
    if "X" not in kinds:
        log.add("missing-x", first, "the tune has no X: line", "start it with X:1")
    elif kinds[0] != "X":
        number = written[kinds.index("X")]
        log.add("x-not-first", number, "X: is not the first field", "move it to the top")
    if "T" not in kinds:
        log.add("title-not-second", first, "the tune has no title", "add a T: line after X:")
    elif kinds[0] == "X" and kinds[1] != "T":
        title = written[kinds.index("T")]
        log.add("title-not-second", title, "T: is not the second field", "move it up to X:")
    if "K" not in kinds:
        help = "played in C; end the header with a line such as K:G"
        log.add("missing-key", (body or head)[0], "the header has no K: line", help)
    for token in late:
        if token.kind in HEADER_ONLY:
            message = f"{token.kind}: belongs in the header, which K: ends"
            log.add("key-not-last", token, message, "move this line above K:")
        elif token.kind in ("L", "M") and token.kind not in kinds and "K" in kinds:
            message = f"the header, which K: ends, has no {token.kind}:"
            log.add("key-not-last", token, message, "move this line above K:")
    for token in head + late:
        if token.kind == "prose":
            report_prose(token, log)


def report_prose(token: Token, log: Log) -> None:
    help = "skipped; start a comment with %"
    log.add("stray-text", token, "this line is neither a field nor music", help)
