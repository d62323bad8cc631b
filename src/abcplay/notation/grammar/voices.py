"""Sorting the tokens of a tune's body into its voices."""

from functools import lru_cache
from itertools import pairwise, takewhile
from operator import itemgetter

from abcplay.notation import limits
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.clefs import STEM_WORDS, is_clef, split_properties
from abcplay.notation.source.escapes import unescape
from abcplay.notation.tokens import Token, TokenKind

_SOUNDING: frozenset[TokenKind] = frozenset({"note", "rest", "bars_rest"})


class VoiceTokens:
    def __init__(self, id: str) -> None:
        self.id = id
        self.name = self.subname = ""
        self.tokens: list[Token] = []


def sort_into_voices(declarations: list[Token], body: list[Token], log: Log) -> list[VoiceTokens]:
    """The voices that have music, in the order in which they are first named."""
    has_switches = "V" in map(itemgetter(0), body)  # far quicker than the search that it spares
    switches = [at for at, token in enumerate(body) if token.kind == "V"] if has_switches else []
    fields = [token for token in declarations if token.kind == "V"]
    voice_list = _VoiceList(fields + [body[index] for index in switches])
    voice = None
    for token in declarations:
        voice = voice_list.voice(token) if token.kind == "V" or voice is None else voice
        voice.tokens.append(token)
    declared = set(voice_list.voices)

    bounds = [*switches, len(body)]
    unassigned, label = _split_off_label(body[: bounds[0]], bool(switches))
    first_note = _first_sounding(unassigned)
    if first_note or not switches:
        voice = next(iter(voice_list.voices.values()), None) or voice_list.add("1")
        voice.tokens += unassigned
        unassigned = []
        if first_note and len(declared) == 1:  # it only names the voice that starts the music
            declared = set()
        elif first_note and declared:
            help = f"played as voice {voice.id}; put a V: line above it"
            log.add("no-voice", first_note, "this music belongs to no declared voice", help)
    section = _section_fields(body[: bounds[0]]) if first_note else []
    up_to_date = {voice.id} if voice else set()
    for start, end in pairwise(bounds):
        voice_list.share(label)
        voice = voice_list.voice(body[start])
        if declared and voice.id not in declared:
            message = f"the header does not declare voice `{voice.id}`"
            help = f"played as a voice of its own; the header has {', '.join(sorted(declared))}"
            log.add("undeclared-voice", body[start], message, help)
            declared.add(voice.id)
        music, next_label = _split_off_label(body[start:end], end < len(body))
        voice.tokens += unassigned + label + ([] if voice.id in up_to_date else section) + music
        unassigned, label = [], next_label
        up_to_date.add(voice.id)
        if fields := _section_fields(music):
            section, up_to_date = fields, {voice.id}
    return [voice for voice in voice_list.voices.values() if _first_sounding(voice.tokens)]


def _section_fields(tokens: list[Token]) -> list[Token]:
    """The key, meter and unit below a title that no music follows are for every voice."""
    fields: list[Token] = []
    for token in reversed(tokens):
        if token.kind == "T":
            return fields
        if len(token.kind) > 1 or len(fields) > limits.NESTING:
            break
        if token.kind in ("K", "L", "M"):
            fields.insert(0, token)
    return []


def _split_off_label(tokens: list[Token], has_next: bool) -> tuple[list[Token], list[Token]]:
    """A `P:` just before a `V:` starts a part for every voice, and is not this one's own."""
    for index in reversed(range(len(tokens) if has_next else 0)):
        if tokens[index].kind == "P":
            return tokens[:index] + tokens[index + 1 :], [tokens[index]]
        if len(tokens[index].kind) > 1:
            break
    return tokens, []


class _VoiceList:
    """A voice's id is its first word, or its whole name where several share that word."""

    def __init__(self, fields: list[Token]) -> None:
        self.voices: dict[str, VoiceTokens] = {}
        self._label: list[Token] = []  # the latest that is for every voice
        self._used_labels: set[str] = set()
        names = {_read(field.text)[0] for field in fields}
        firsts = sorted(name[0] for name in names if len(name) > 1 and not name[0].isdigit())
        self._shared_words = {word for word, following in pairwise(firsts) if word == following}

    def voice(self, field: Token) -> VoiceTokens:
        words, name, subname = _read(field.text)
        id = " ".join(words) if words[0] in self._shared_words else words[0]
        voice = self.voices.get(id) or self.add(id)
        voice.name = voice.name or name or " ".join(words if len(words) > 1 else ())
        voice.subname = voice.subname or subname
        return voice

    def add(self, id: str) -> VoiceTokens:
        limits.check(len(self.voices) + 1, limits.VOICES, "voices")
        self.voices[id] = voice = VoiceTokens(id)
        voice.tokens += self._label
        return voice

    def share(self, label: list[Token]) -> None:
        """A label that comes again is for the next voice alone, as where each has its own block."""
        if label and label[0].text in self._used_labels:
            self._label = []
        elif label:
            self._label = label
            self._used_labels.add(label[0].text)
            limits.check(len(self._used_labels), limits.LABELS, "part labels")
            for voice in self.voices.values():
                voice.tokens += label


@lru_cache(maxsize=256)  # interleaved voices name themselves on every line
def _read(text: str) -> tuple[tuple[str, ...], str, str]:
    """The words that identify a voice, its `name=` and its `subname=`."""
    words, properties = split_properties(text)
    leading = split_properties(text[: text.find("=") + 1])[0] if properties else words
    more = takewhile(lambda word: not is_clef(word) and word not in STEM_WORDS, leading[1:])
    name, subname = (
        unescape(
            next((properties[key] for key in keys if key in properties), "").replace("\\n", " ")
        )
        for keys in (("name", "nm"), ("subname", "sname", "snm"))
    )
    return tuple(map(unescape, [words[0] if words else "1", *more])), name, subname


def _first_sounding(tokens: list[Token]) -> Token | None:
    return next((token for token in tokens if token.kind in _SOUNDING), None)
