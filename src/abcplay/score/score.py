"""The one road from a `Piece` to a `Score`. Nothing changes a score once it is made."""

from fractions import Fraction
from itertools import groupby
from math import lcm
from typing import TYPE_CHECKING

from abcplay.notation import limits
from abcplay.notation.ast import Mark, Note, Piece, Voice
from abcplay.notation.diagnostics import Diagnostic, Log, in_order
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.notes import Semitones
from abcplay.records import NamedTuple
from abcplay.score.duration import ticks_per_quarter
from abcplay.score.form import parts
from abcplay.score.form.bar_numbers import number_bars
from abcplay.score.form.endings import settle_endings
from abcplay.score.form.order import length_of, playing_orders, visits_to
from abcplay.score.layout import lay_out
from abcplay.score.marks import LaidOut
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi import directives
from abcplay.score.midi.settings import MidiSettings
from abcplay.score.ties import TiedNotes, follow_ties
from abcplay.score.voices import share_dynamics
from abcplay.score.words.chord_names import Naming
from abcplay.score.words.instruments import BOWED
from abcplay.score.words.quotes import Quotes, judge_quotes
from abcplay.score.words.rhythms import Rhythm, find_rhythm
from abcplay.score.words.tempo_words import check_tempo_field

if TYPE_CHECKING:
    from abcplay.score.form.jumps import PlacedSign

_USUAL_QUOTES = Quotes()


class ScoredVoice(NamedTuple):
    written: Voice
    bars: list[Measure]  # as a staff shows them
    starts: list[int | None]  # the written tick of each of `written.bars` that has any length
    grace_pitches: dict[Note, Semitones]
    spacers: dict[Mark, int]  # the written tick at which the chords on each are heard
    signs: list["PlacedSign"]  # its own, and those of other voices that it follows
    first_settings: MidiSettings
    measures: list[Measure]  # the bars, cut where a directive, a label or a jump falls inside one
    visits: list[Visit]  # the playing order, which the rest follow
    settings: list[MidiSettings]
    messages: list[directives.TimedMessage]
    ties: list[TiedNotes]

    @property
    def id(self) -> str:
        return self.written.id

    @property
    def name(self) -> str:
        return self.written.name or self.written.id

    def distinct_settings(self) -> list[MidiSettings]:
        return [settings for settings, _ in groupby(self.settings)]  # mostly there is one

    def settings_as_written(self) -> list[MidiSettings]:
        """One for each of `measures`."""
        visits = visits_to(self.measures)
        return directives.follow(self.measures, visits, self.first_settings, None)[0]

    def in_order(self, visits: list[Visit], log: Log | None = None) -> "ScoredVoice":
        settings, messages = directives.follow(self.measures, visits, self.first_settings, log)
        ties = follow_ties(visits, log)
        return self._replace(visits=visits, settings=settings, messages=messages, ties=ties)


class Score(NamedTuple):
    """What the written music means. It has no voices where one of its diagnostics is an error."""

    piece: Piece
    accidentals: str
    rhythm: Rhythm
    diagnostics: tuple[Diagnostic, ...]
    ticks_per_quarter: int = 1
    voices: tuple[ScoredVoice, ...] = ()
    channels: frozenset[int] = frozenset()  # that the voices use
    quotes: Quotes = _USUAL_QUOTES
    counts_quarters: bool = False  # in a bare `Q:120`

    @property
    def naming(self) -> Naming:
        return self.quotes.naming

    @property
    def opening(self) -> Measure:
        """The first with any length."""
        measures = self.voices[0].measures
        return next((measure for measure in measures if measure.length), measures[0])

    def meant(self, tempo: Tempo) -> Tempo:
        in_quarters = tempo.bare and self.counts_quarters
        return tempo._replace(beat=Fraction(1, 4)) if in_quarters else tempo


def make_score(piece: Piece, accidentals: str = "pitch", multiple_of: int = 1) -> Score:
    """`multiple_of` is for the ticks per quarter, which the tunes of a set must share."""
    score = Score(piece, accidentals, find_rhythm(piece.header.rhythm), piece.diagnostics)
    try:
        return _with_voices(score, multiple_of) if piece.voices else score
    except limits.LimitError as error:
        return score._replace(diagnostics=(Log(piece.source).limit(error, piece.start),))


def _with_voices(score: Score, multiple_of: int) -> Score:
    piece, header, log = score.piece, score.piece.header, Log(score.piece.source)
    quarter = lcm(ticks_per_quarter(piece), multiple_of)
    layouts = [
        lay_out(v, header, quarter, score.accidentals, score.quotes, log) for v in piece.voices
    ]
    if score.quotes == _USUAL_QUOTES and (quotes := _judged_quotes(layouts)) != _USUAL_QUOTES:
        return _with_voices(score._replace(quotes=quotes), multiple_of)
    voices = [list(layout.measures) for layout in layouts]
    ids = [voice.id for voice in piece.voices]
    parts.report_instructions(voices, log)
    parts.rest_absent_voices(dict(zip(ids, voices, strict=True)), header.groupings)
    share_dynamics(dict(zip(ids, layouts, strict=True)), header.staves)
    settle_endings(voices, log)
    for measures in voices:
        number_bars(measures, log)
    bars = [list(measures) for measures in voices]
    directives.route(voices, ids, log)
    orders, signs = playing_orders(voices, header.part_order, log)
    _check_lengths(piece, voices, orders, quarter, log)
    firsts, channels = directives.first_settings(voices)
    scored = [
        ScoredVoice(
            written=piece.voices[index],
            bars=bars[index],
            starts=[m.written if m.length else None for m in layout.measures],
            grace_pitches=layout.grace_pitches,
            spacers={mark: m.written + offset for mark, (m, offset) in layout.spacers.items()},
            signs=signs[index],
            first_settings=firsts[index],
            measures=voices[index],
            visits=[],
            settings=[],
            messages=[],
            ties=[],
        ).in_order(orders[index], log)
        for index, layout in enumerate(layouts)
    ]
    for voice, layout in zip(scored, layouts, strict=True):
        if layout.pluckings:
            _check_bowed(voice, layout.pluckings, log)
    every = (settings for voice in scored for settings in voice.distinct_settings())
    if types := tuple(dict.fromkeys(kind for settings in every for kind in settings.chord_types)):
        score = score._replace(quotes=score.quotes._replace(chord_types=types))
    score = score._replace(ticks_per_quarter=quarter, voices=tuple(scored), channels=channels)
    tempos = [tempo for layout in layouts for tempo in layout.tempos]
    if header.tempo:
        check_tempo_field(header.tempo, log)
        tempos.insert(0, (header.tempo, score.opening.meter))
    if any(isinstance(change.value, Tempo) and change.value.bare for change, _ in tempos):
        from abcplay.score.words.bare_tempo import counts_quarters

        score = score._replace(counts_quarters=counts_quarters(tempos, score.rhythm, log))
    found = in_order([*piece.diagnostics, *log])
    if header.is_by_maestro:  # it works changes of tempo into the lengths
        found = tuple(d for d in found if d.name not in ("long-bar", "short-bar", "voice-length"))
    return score._replace(diagnostics=found)


def _judged_quotes(layouts: list[LaidOut]) -> Quotes:
    texts: dict[str, int] = {}
    for layout in layouts:
        texts |= {text: texts.get(text, 0) + count for text, count in layout.texts.items()}
    keys = (measure.key for layout in layouts for measure in layout.measures)
    return judge_quotes(texts, keys) if texts else _USUAL_QUOTES


def _check_bowed(voice: ScoredVoice, marks: list[Mark], log: Log) -> None:
    if BOWED.isdisjoint(settings.program for settings in voice.distinct_settings()):
        for mark in marks:
            message = "only a bowed instrument plays pizzicato and arco"
            help = 'choose one with %%MIDI program 40, or with `instrument="violin"`'
            log.add("unplayed-text", mark, message, help)


def _check_lengths(
    piece: Piece, voices: list[list[Measure]], orders: list[list[Visit]], quarter: int, log: Log
) -> None:
    lengths = [length_of(visits) for visits in orders]
    limits.check(max(lengths) // quarter, limits.QUARTER_NOTES, "quarter notes as played")
    notes = sum([len(m.notes) + len(m.events) for visits in orders for m, _, _ in visits])
    limits.check(notes, limits.NOTES, "notes as played")
    longest = piece.voices[lengths.index(max(lengths))]
    for voice, measures, length in zip(piece.voices, voices, lengths, strict=True):
        if length < max(lengths):
            short = Fraction(max(lengths) - length, quarter)
            amount = f"{float(short):g} quarter note{'s' * (short != 1)}"
            message = f"voice {voice.id} ends {amount} before voice {longest.id}"
            last = next((m for m in reversed(measures) if m.length), measures[-1])
            log.add("voice-length", last, message, "look for a missing bar, rest or repeat sign")
