"""The one road from a `Piece` to a `Sequence`. Only this file reads the options."""

from contextlib import suppress
from fractions import Fraction
from math import lcm

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.ast import Piece, Voice
from abcplay.notation.diagnostics import Diagnostic, Log, in_order
from abcplay.performance.backing.tracks import backing_tracks
from abcplay.performance.context import Context
from abcplay.performance.midi import channels
from abcplay.performance.midi.mix import mix
from abcplay.performance.options import Options
from abcplay.performance.player import Player
from abcplay.performance.sequence import Control, Sequence, Track, TuneStart
from abcplay.performance.tempo import TempoMap, possible_tempo
from abcplay.score.duration import ticks_per_quarter
from abcplay.score.form import parts
from abcplay.score.form.bar_numbers import number_bars
from abcplay.score.form.endings import settle_endings
from abcplay.score.form.order import length_of, playing_orders
from abcplay.score.layout import lay_out
from abcplay.score.measures import Measure, Pedal, Visit, has_event
from abcplay.score.midi import directives
from abcplay.score.midi.settings import PIPES, MidiSettings
from abcplay.score.words.rhythms import find_rhythm


class SetPlan:
    """What the tunes of a set must agree on before they are performed."""

    def __init__(self, pieces: list[Piece]) -> None:
        limits.check(len(pieces), limits.SET, "tunes in a set")
        self.ticks_per_quarter = 1
        self.beats: dict[object, Fraction] = {}  # what `--tempo` counts, by rhythm and meter
        self.suited: set[str | int] = set()  # the voices and the verse that some tune has
        for piece in pieces:
            with suppress(limits.LimitError):  # performing that tune reports it
                self.ticks_per_quarter = lcm(self.ticks_per_quarter, ticks_per_quarter(piece))


def build_sequence(
    piece: Piece, options: Options, plan: SetPlan | None = None
) -> tuple[Sequence | None, tuple[Diagnostic, ...]]:
    """Perform a piece. There is no sequence where one of the diagnostics is an error.

    An option that does not suit the piece, such as a voice that it lacks, raises `AbcplayError`.
    """
    options.validate()
    if not piece.voices:
        return None, piece.diagnostics
    log = Log(piece.source)
    try:
        sequence = _perform(piece, _for_one_of_a_set(options) if plan else options, plan, log)
    except limits.LimitError as error:
        return None, (log.limit(error, piece.start),)
    return sequence, in_order([*piece.diagnostics, *log])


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


def _perform(piece: Piece, options: Options, plan: SetPlan | None, log: Log) -> Sequence:
    quarter = lcm(ticks_per_quarter(piece), plan.ticks_per_quarter if plan else 1)
    voices = [
        lay_out(voice, piece.header, quarter, options.accidentals, log) for voice in piece.voices
    ]
    parts.report_instructions(voices, log)
    parts.rest_absent_voices(voices)
    settle_endings(voices, log)
    for measures in voices:
        number_bars(measures, log)
    directives.route(voices, [voice.id for voice in piece.voices], log)
    orders = _playing_orders(piece, voices, quarter, log)
    if options.bars or options.part:
        from abcplay.performance.practice.passage import pick_passage

        orders = pick_passage(voices, options.bars, options.part or "", log)
    rhythm = find_rhythm(piece.header.rhythm)
    tempo_map = TempoMap(
        piece.header,
        rhythm,
        voices,
        options.tempo,
        plan.beats if plan else None,
        options.speed,
        log,
    )

    sequence = Sequence(piece.title, quarter, options.transpose)
    sequence.composer = piece.header.composer
    sequence.tunes = [TuneStart(0, piece)]
    sequence.bars = max(orders, key=length_of)
    sequence.length = length_of(sequence.bars)
    sequence.tempos = tempo_map.as_played(orders, options.plain, quarter)
    ornament_notes = limits.Tally(limits.ORNAMENT_NOTES, "notes in ornaments")
    context = Context(
        ticks_per_quarter=quarter,
        plain=options.plain,
        transpose=options.transpose,
        swing_ratio=options.swing,
        is_whole_tune=not options.bars and not options.part,
        rhythm=rhythm,
        tempo_map=tempo_map,
        log=log,
        ornament_notes=ornament_notes,
    )
    sequence.tracks, pool = _tracks(piece, voices, orders, context, options.chords)
    if not options.plain and has_event(voices, Pedal):
        from abcplay.performance.midi.pedal import add_pedals

        add_pedals(sequence.tracks[: len(voices)], piece.header.staves, sequence.length)
    if plan:
        from abcplay.performance.practice.sets import narrowed
        from abcplay.performance.practice.verses import count_verses

        options = narrowed(options, sequence.tracks, count_verses(voices), plan.suited)
    is_even = options.plain or options.front is not None
    mix(sequence.tracks, options.instruments, options.mute, options.solo, is_even)
    _add_learning_aids(sequence, voices, options)
    if options.has_passes_or_clicks:
        _add_passes(sequence, options)
    sequence.tempos = tempo_map.within_range(sequence.tempos)
    channels.fit(sequence.tracks, pool)
    return sequence


def _add_learning_aids(sequence: Sequence, voices: list[list[Measure]], options: Options) -> None:
    if options.volumes or options.front is not None:
        from abcplay.performance.midi.volume import set_volumes

        set_volumes(sequence.tracks, options.volumes, options.front)
    if options.verse:
        from abcplay.performance.practice.verses import count_verses, start_at_verse

        start_at_verse(sequence.tracks, count_verses(voices), options.verse)
    if options.echo:
        from abcplay.performance.practice.echo import add_echoes

        add_echoes(sequence, options.echo, next((m for m in voices[0] if m.length), voices[0][0]))


def _add_passes(sequence: Sequence, options: Options) -> None:
    from abcplay.performance.practice import clicks, passes

    speeds = passes.pass_speeds(options.ramp, options.times)
    if options.loop and options.count_in and len(speeds) == 1:
        speeds *= 2  # the count-in may overlap the first pass, so that one is not the loop
    lead_in, counting = clicks.count_in(sequence) if options.count_in else (0, [])
    if options.ramp or len(speeds) > 1 or lead_in or options.loop:
        passes.repeat(sequence, speeds, lead_in, options.loop)
    clicks.add_clicks(sequence, counting, options.metronome, options.live)


def _playing_orders(
    piece: Piece, voices: list[list[Measure]], quarter: int, log: Log
) -> list[list[Visit]]:
    orders = playing_orders(voices, piece.header.part_order, log)
    lengths = [length_of(visits) for visits in orders]
    if not max(lengths):
        raise AbcplayError("there is no music in the parts that the header's P: plays")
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
    return orders


def _tracks(
    piece: Piece,
    voices: list[list[Measure]],
    orders: list[list[Visit]],
    context: Context,
    chords: bool,
) -> tuple[list[Track], channels.Channels]:
    named = [directives.named_channels(measures) for measures in voices]
    pool = channels.Channels(channel for changes in named for _, channel in changes)
    all_settings = []
    for number, (measures, visits, changes) in enumerate(zip(voices, orders, named, strict=True)):
        settings = PIPES._replace(drone_on=not number) if measures[0].key.pipes else MidiSettings()
        channel = changes[0][1] if changes and not changes[0][0] else pool.take()
        settings = settings._replace(channel=channel)
        all_settings.append(directives.follow(measures, visits, settings, context.log))
    tracks = []
    for voice, visits, voice_settings in zip(piece.voices, orders, all_settings, strict=True):
        tracks.append(_voice_track(voice, visits, voice_settings, context))
        limits.check(sum(map(Track.count, tracks)), limits.NOTES, "notes as played")
    for measures, visits, voice_settings in zip(voices, orders, all_settings, strict=True):
        if not context.plain:
            tracks += backing_tracks(context, measures, visits, voice_settings, pool, chords)
            limits.check(sum(map(Track.count, tracks)), limits.NOTES, "notes as played")
    return tracks, pool


def _voice_track(
    voice: Voice, visits: list[Visit], voice_settings: directives.VoiceSettings, context: Context
) -> Track:
    track = Track(voice.name or voice.id, "voice")
    track.id, track.visits = voice.id, visits
    track.notes = Player(context).play(visits, voice_settings.settings_by_visit)
    track.controls = directives.program_changes(
        visits, voice_settings.settings_by_visit, lambda s: s.program
    )
    for tick, settings, (target, kind, data) in voice_settings.messages:
        if target == "voice" or isinstance(target, int):
            channel = target if isinstance(target, int) else settings.channel
            track.sent.append(Control(tick, channel, kind, data))
    track.muted = any(settings.muted for settings in voice_settings.settings_by_visit)
    return track
