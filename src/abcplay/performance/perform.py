"""The one road from a `Score` to a `Sequence`. Only this file reads the options."""

from fractions import Fraction
from math import lcm

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.diagnostics import Diagnostic, Log, in_order
from abcplay.performance.backing.tracks import backing_tracks
from abcplay.performance.context import Context
from abcplay.performance.midi import channels
from abcplay.performance.midi.mix import give_controls_to_owners, mix, names_a_part
from abcplay.performance.options import Options
from abcplay.performance.sequence import Sequence, Track, TuneStart
from abcplay.performance.tempo import TempoMap, possible_tempo
from abcplay.performance.voices import separate_parts, voice_tracks
from abcplay.score.choir import Part, parts_of, shown_names
from abcplay.score.form.order import length_of
from abcplay.score.measures import Pedal, Plucking
from abcplay.score.midi.channels import Channels
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score, make_score
from abcplay.score.transposition import transposition


class SetPlan:
    """What the tunes of a set must agree on before they are performed."""

    def __init__(self, scores: list[Score]) -> None:
        limits.check(len(scores), limits.SET, "tunes in a set")
        self.ticks_per_quarter = lcm(*(score.ticks_per_quarter for score in scores))
        self.beats: dict[object, Fraction] = {}  # what `--tempo` counts, by rhythm and meter
        self.suited: set[str | int] = set()  # the voices and the verse that some tune has


def build_sequence(
    score: Score, options: Options, plan: SetPlan | None = None
) -> tuple[Sequence | None, tuple[Diagnostic, ...]]:
    """Perform a score. There is no sequence where one of the diagnostics is an error.

    An option that does not suit the tune, such as a voice that it lacks, raises `AbcplayError`.
    """
    options.validate()
    if options.auto_chords:
        from abcplay.score.harmony.suggest import with_chords

        score = with_chords(score)
    if plan and score.voices and plan.ticks_per_quarter != score.ticks_per_quarter:
        score = make_score(score.piece, score.accidentals, plan.ticks_per_quarter)
    if not score.voices:
        return None, score.diagnostics
    if not any(length_of(voice.visits) for voice in score.voices):
        raise AbcplayError("there is no music in the parts that the header's P: plays")
    log, played = Log(score.piece.source), score
    try:
        if options.bars or options.part:
            from abcplay.performance.practice.passage import pick_passage

            played = pick_passage(score, options.bars, options.part or "", log)
        options = _for_one_of_a_set(options) if plan else options
        tune = TuneStart(0, score, transposition(score, options.transpose, options.tonic))
        sequence = _perform(played, tune, options, plan, log)
    except limits.LimitError as error:
        return None, (log.limit(error, score.piece.start),)
    return sequence, in_order(dict.fromkeys([*played.diagnostics, *log]))


def diagnose(score: Score, options: Options) -> tuple[Diagnostic, ...]:
    """As `build_sequence`, which is needed only for options, and for the edges of MIDI's range."""
    options.validate()
    semitones = transposition(score, options.transpose, options.tonic).semitones
    rest = options._replace(
        accidentals="pitch", transpose=0, tonic=None, auto_chords=False, tab=None
    )
    if rest == Options() and score.voices and _is_well_within_range(score, semitones):
        return score.diagnostics
    return build_sequence(score, options)[1]


def build_set(sequences: list[Sequence], options: Options, plan: SetPlan) -> Sequence:
    """Join sequences that were built with one plan. A ramp, a loop and clicks are for the whole."""
    from abcplay.performance.practice.sets import check_suited, join

    check_suited(options, plan.suited)
    sequence = join(sequences)
    _add_passes(sequence, options._replace(times=1))
    sequence.tempos = [
        t._replace(quarters_a_minute=possible_tempo(t.quarters_a_minute)) for t in sequence.tempos
    ]
    channels.settle_shared(sequence.tracks)
    return sequence


def _for_one_of_a_set(options: Options) -> Options:
    return options._replace(ramp=(), loop=False, count_in=False, metronome=False, live=False)


def _perform(
    score: Score, tune: TuneStart, options: Options, plan: SetPlan | None, log: Log
) -> Sequence:
    piece, quarter, voices = score.piece, score.ticks_per_quarter, score.voices
    tempo_map = TempoMap(score, options.tempo, plan.beats if plan else None, options.speed)
    sequence = Sequence(piece.title, quarter)
    sequence.composer = piece.header.composer
    sequence.tunes = [tune]
    sequence.tempos = tempo_map.as_played([v.visits for v in voices], options.plain, quarter)
    context = Context(
        ticks_per_quarter=quarter,
        plain=options.plain,
        transpose=tune.transposition.semitones,
        swing_ratio=options.swing,
        is_whole_tune=not options.bars and not options.part,
        rhythm=score.rhythm,
        tempo_map=tempo_map,
        log=log,
        ornament_notes=limits.Tally(limits.ORNAMENT_NOTES, "notes in ornaments"),
    )
    pool = Channels(score.channels)
    sequence.tracks = _tracks(score, context, pool, options)
    sequence.bars = max((track.visits for track in sequence.tracks), key=length_of)
    sequence.length = length_of(sequence.bars)
    events = [type(e) for voice in voices for m in voice.measures if m.events for _, e in m.events]
    if not options.plain and Pedal in events:
        from abcplay.performance.midi.pedal import add_pedals

        add_pedals(sequence.tracks, piece.header.staves, sequence.length)
    give_controls_to_owners(sequence.tracks)
    separate_parts(sequence.tracks, pool)
    if plan:
        from abcplay.performance.practice.sets import narrowed
        from abcplay.performance.practice.verses import count_verses

        options = narrowed(options, sequence.tracks, count_verses(score), plan.suited)
    is_even = options.plain or options.front is not None
    mix(sequence.tracks, options.instruments, options.mute, options.solo, is_even)
    if not options.plain and Plucking in events:
        from abcplay.performance.midi.pizzicato import add_pizzicato

        add_pizzicato(sequence.tracks, voices)
    _add_learning_aids(sequence, score, options)
    if options.has_passes_or_clicks:
        _add_passes(sequence, options)
    sequence.tempos = tempo_map.within_range(sequence.tempos, log)
    channels.fit(sequence.tracks, pool)
    return sequence


def _add_learning_aids(sequence: Sequence, score: Score, options: Options) -> None:
    if options.volumes or options.front is not None:
        from abcplay.performance.midi.volume import set_volumes

        set_volumes(sequence.tracks, options.volumes, options.front)
    if options.verse:
        from abcplay.performance.practice.verses import count_verses, start_at_verse

        start_at_verse(sequence.tracks, count_verses(score), options.verse)
    if options.echo:
        from abcplay.performance.practice.echo import add_echoes

        add_echoes(sequence, options.echo, score.opening)


def _add_passes(sequence: Sequence, options: Options) -> None:
    from abcplay.performance.practice import clicks, passes

    speeds = passes.pass_speeds(options.ramp, options.times)
    if options.loop and options.count_in and len(speeds) == 1:
        speeds *= 2  # the count-in may overlap the first pass, so that one is not the loop
    lead_in, counting = clicks.count_in(sequence) if options.count_in else (0, [])
    if options.ramp or len(speeds) > 1 or lead_in or options.loop:
        passes.repeat(sequence, speeds, lead_in, options.loop)
    clicks.add_clicks(sequence, counting, options.metronome, options.live)


def _tracks(score: Score, context: Context, pool: Channels, options: Options) -> list[Track]:
    voices = [context.swung(voice) for voice in score.voices]
    names, has_backing = options.named_voices, options.chords and not options.plain
    if options.in_parts or (names and names_a_part(names, score, has_backing)):
        parts = parts_of(score)
    else:
        parts = [Part(name, index) for index, name in enumerate(shown_names(score))]
    tracks = voice_tracks(voices, parts, context)
    for voice in () if context.plain else voices:
        tracks += backing_tracks(context, voice, pool, options.chords)
        limits.check(sum(map(Track.count, tracks)), limits.NOTES, "notes as played")
    return tracks


def _is_well_within_range(score: Score, transpose: int) -> bool:
    """Whether no note, ornament, drum or tempo can be past what MIDI has."""
    for voice in score.voices:
        pitches = [note.pitch for measure in voice.measures for note in measure.notes]
        pitches += voice.grace_pitches.values()
        low, high = min(pitches, default=60) + transpose, max(pitches, default=60) + transpose
        is_moved = any(s.channel == DRUMS or s.transpose for s in voice.distinct_settings())
        if is_moved or low < 12 or high > 115:
            return False
    orders = [voice.visits for voice in score.voices]
    if not any(map(length_of, orders)):
        return False
    tempos = TempoMap(score, None, None, 100).as_played(orders, False, score.ticks_per_quarter)
    return all(possible_tempo(rate) == rate for _, rate, *_ in tempos)
