"""The one road from a `Score` to a `Sequence`. Only this file reads the options."""

from typing import TYPE_CHECKING

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.diagnostics import Diagnostic, Log, in_order
from abcplay.performance.backing.tracks import backing_tracks
from abcplay.performance.context import Context
from abcplay.performance.midi import channels
from abcplay.performance.midi.mix import give_controls_to_owners, mix, names_a_part
from abcplay.performance.options import Options, Practice
from abcplay.performance.sequence import Sequence, Track, TuneStart
from abcplay.performance.tempo import TempoMap, possible_tempo
from abcplay.performance.voices import separate_parts, voice_tracks
from abcplay.score.choir import Part, parts_of, shown_names
from abcplay.score.form.order import length_of
from abcplay.score.measures import Pedal, Plucking
from abcplay.score.midi.channels import Channels
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score, make_score

if TYPE_CHECKING:
    from abcplay.performance.practice.sets import SetPlan


def build_sequence(
    score: Score, options: Options, plan: "SetPlan | None" = None
) -> tuple[Sequence | None, tuple[Diagnostic, ...]]:
    """Perform a score. There is no sequence where one of the diagnostics is an error.

    An option that does not suit the tune, such as a voice that it lacks, raises `AbcplayError`.
    """
    if plan and score.voices and plan.ticks_per_quarter != score.ticks_per_quarter:
        score = make_score(score.piece, score.accidentals, plan.ticks_per_quarter)
    if not score.voices:
        return None, score.diagnostics
    if not any(length_of(voice.visits) for voice in score.voices):
        raise AbcplayError("there is no music in the parts that the header's P: plays")
    log, played, (bars, part, _) = Log(score.piece.source), score, options.passage
    try:
        if bars or part:
            from abcplay.performance.practice.passage import pick_passage

            played = pick_passage(score, bars, part or "", log)
        if plan:  # the rest is for the set as a whole
            own = Practice(options.practice.times, options.practice.echo)
            options = options._replace(practice=own, mix=options.mix._replace(in_parts=True))
        tune = TuneStart(0, score, options.transposition)
        sequence = _perform(played, tune, options, plan, log)
    except limits.LimitError as error:
        return None, (log.limit(error, score.piece.start),)
    return sequence, in_order(dict.fromkeys([*played.diagnostics, *log]))


def diagnose(score: Score, options: Options) -> tuple[Diagnostic, ...]:
    """As `build_sequence`, which is needed only for options, and for the edges of MIDI's range."""
    moved = options.transposition
    if options == Options(moved) and score.voices and _is_well_within_range(score, moved.semitones):
        return score.diagnostics
    return build_sequence(score, options)[1]


def build_set(sequences: list[Sequence], options: Options, plan: "SetPlan") -> Sequence:
    """Join sequences that were built with one plan. A ramp, a loop and clicks are for the whole."""
    from abcplay.performance.practice.sets import check_suited, join

    check_suited(options, plan)
    sequence = join(sequences, plan)
    _add_passes(sequence, options.practice._replace(times=1))
    sequence.tempos = [
        t._replace(quarters_a_minute=possible_tempo(t.quarters_a_minute)) for t in sequence.tempos
    ]
    channels.settle_shared(sequence.tracks)
    return sequence


def _perform(
    score: Score, tune: TuneStart, options: Options, plan: "SetPlan | None", log: Log
) -> Sequence:
    piece, quarter, voices = score.piece, score.ticks_per_quarter, score.voices
    plain, tempo, speed, swing, _ = options.playing
    tempo_map = TempoMap(score, tempo, plan.beats if plan else None, speed)
    sequence = Sequence(piece.title, quarter)
    sequence.composer = piece.header.composer
    sequence.tunes = [tune]
    sequence.tempos = tempo_map.as_played([v.visits for v in voices], plain, quarter)
    context = Context(
        ticks_per_quarter=quarter,
        plain=plain,
        transpose=tune.transposition.semitones,
        swing_ratio=swing,
        is_whole_tune=not options.passage.bars and not options.passage.part,
        rhythm=score.rhythm,
        tempo_map=tempo_map,
        log=log,
        ornament_notes=limits.Tally(limits.ORNAMENT_NOTES, "notes in ornaments"),
    )
    pool = Channels(score.channels)
    sequence.tracks = _tracks(score, tune.score, context, pool, options)
    sequence.bars = max((track.visits for track in sequence.tracks), key=length_of)
    sequence.length = length_of(sequence.bars)
    events = [type(e) for voice in voices for m in voice.measures if m.events for _, e in m.events]
    if not plain and Pedal in events:
        from abcplay.performance.midi.pedal import add_pedals

        add_pedals(sequence.tracks, piece.header.staves, sequence.length)
    give_controls_to_owners(sequence.tracks)
    separate_parts(sequence.tracks, pool)
    if plan:
        from abcplay.performance.practice.sets import for_one_tune

        options = for_one_tune(options, tune.score, sequence.tracks, plan)
    elif options.mix.front and options.mix.front >= sum(t.role == "voice" for t in sequence.tracks):
        options = options._replace(mix=options.mix._replace(front=None))  # chosen in another tune
    instruments, mute, solo, _, front, _ = options.mix
    mix(sequence.tracks, instruments, mute, solo, is_even=plain or front is not None)
    if not plain and Plucking in events:
        from abcplay.performance.midi.pizzicato import add_pizzicato

        add_pizzicato(sequence.tracks, voices)
    _add_learning_aids(sequence, score, options)
    if options.practice != Practice(echo=options.practice.echo):
        _add_passes(sequence, options.practice)
    sequence.tempos = tempo_map.within_range(sequence.tempos, log)
    channels.fit(sequence.tracks, pool)
    return sequence


def _add_learning_aids(sequence: Sequence, score: Score, options: Options) -> None:
    if options.mix.volumes or options.mix.front is not None:
        from abcplay.performance.midi.volume import set_volumes

        set_volumes(sequence.tracks, options.mix.volumes, options.mix.front)
    if options.passage.verse:
        from abcplay.performance.practice.verses import count_verses, start_at_verse

        start_at_verse(sequence.tracks, count_verses(score), options.passage.verse)
    if options.practice.echo:
        from abcplay.performance.practice.echo import add_echoes

        add_echoes(sequence, options.practice.echo, score.opening)


def _add_passes(sequence: Sequence, practice: Practice) -> None:
    from abcplay.performance.practice import clicks, passes

    speeds = passes.pass_speeds(practice.ramp, practice.times)
    if practice.loop and practice.count_in and len(speeds) == 1:
        speeds *= 2  # the count-in may overlap the first pass, so that one is not the loop
    lead_in, counting = clicks.count_in(sequence) if practice.count_in else (0, [])
    if practice.ramp or len(speeds) > 1 or lead_in or practice.loop:
        passes.repeat(sequence, speeds, lead_in, practice.loop)
    clicks.add_clicks(sequence, counting, practice.metronome, practice.live)


def _tracks(
    played: Score, score: Score, context: Context, pool: Channels, options: Options
) -> list[Track]:
    voices = [context.swung(voice) for voice in played.voices]
    names, has_backing = options.mix.named_voices, options.playing.chords and not context.plain
    if options.mix.in_parts or (names and names_a_part(names, score, has_backing)):
        parts = parts_of(score)
    else:
        parts = [Part(name, index) for index, name in enumerate(shown_names(score))]
    tracks = voice_tracks(voices, parts, context)
    for voice in () if context.plain else voices:
        tracks += backing_tracks(context, voice, pool, options.playing.chords)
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
