"""Bringing the stages together: from a `Piece` and options to a `Sequence`."""

from fractions import Fraction

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.ast import Piece, Voice
from abcplay.notation.diagnostics import Diagnostic, Log, in_order
from abcplay.performance import channels, directives, form, parts, passage, practice
from abcplay.performance.backing import backing_tracks, program_changes
from abcplay.performance.duration import ticks_per_quarter
from abcplay.performance.layout import lay_out
from abcplay.performance.measure import Measure, Visit
from abcplay.performance.mixing import mix
from abcplay.performance.numbering import number_bars
from abcplay.performance.options import Options
from abcplay.performance.player import Player
from abcplay.performance.rhythms import find_rhythm
from abcplay.performance.sequence import Control, Sequence, Track
from abcplay.performance.setup import PIPES, Setup
from abcplay.performance.stage import Stage
from abcplay.performance.tempo import Tempos


def conduct(piece: Piece, options: Options) -> tuple[Sequence | None, tuple[Diagnostic, ...]]:
    """Perform a piece. There is no sequence where one of the diagnostics is an error.

    An option that does not suit the piece, such as a voice that it lacks, raises `AbcplayError`.
    """
    if not piece.voices:
        return None, piece.diagnostics
    log = Log(piece.source)
    try:
        sequence = _perform(piece, options, log)
    except limits.LimitError as error:
        return None, (log.limit(error, piece.start),)
    return sequence, in_order([*piece.diagnostics, *log])


def _perform(piece: Piece, options: Options, log: Log) -> Sequence:
    quarter = ticks_per_quarter(piece)
    voices = [lay_out(voice, piece.header, quarter, options.accidentals) for voice in piece.voices]
    parts.rest_absent_voices(voices)
    for measures in voices:
        number_bars(measures, log)
    directives.route(voices, [voice.id for voice in piece.voices])
    orders = _playing_orders(piece, voices, quarter, options, log)
    rhythm = find_rhythm(piece.header.rhythm)
    tempos = Tempos(piece.header, rhythm, voices, options)

    sequence = Sequence(piece.title, quarter, options.transpose)
    sequence.bars = max(orders, key=form.length_of)
    sequence.length = form.length_of(sequence.bars)
    sequence.paces = tempos.as_played(orders, fermatas=not options.plain)
    ornament_notes = limits.Tally(limits.ORNAMENT_NOTES, "notes in ornaments")
    stage = Stage(quarter, options, rhythm, tempos, log, ornament_notes)
    sequence.tracks, pool = _tracks(piece, voices, orders, stage)
    mix(sequence.tracks, options)
    practice.arrange(sequence, options)
    sequence.paces = tempos.within_range(sequence.paces, log)
    channels.fit(sequence.tracks, pool)
    return sequence


def _playing_orders(
    piece: Piece, voices: list[list[Measure]], quarter: int, options: Options, log: Log
) -> list[list[Visit]]:
    orders = form.playing_orders(voices, piece.header.part_order, log)
    lengths = [form.length_of(visits) for visits in orders]
    if not max(lengths):
        raise AbcplayError("there is no music in the parts that the header's P: plays")
    limits.check(max(lengths) // quarter, limits.QUARTER_NOTES, "quarter notes as played")
    notes = sum(len(v.measure.sounds) + len(v.measure.events) for visits in orders for v in visits)
    limits.check(notes, limits.NOTES, "notes as played")
    longest = piece.voices[lengths.index(max(lengths))]
    for voice, measures, length in zip(piece.voices, voices, lengths, strict=True):
        if length < max(lengths):
            short = Fraction(max(lengths) - length, quarter)
            amount = f"{float(short):g} quarter note{'s' * (short != 1)}"
            message = f"voice {voice.id} ends {amount} before voice {longest.id}"
            last = next((m for m in reversed(measures) if m.length), measures[-1])
            log.add("voice-length", last, message, "look for a missing bar, rest or repeat sign")
    if options.bars:
        return passage.pick_bars(voices, *options.bars)
    return passage.pick_part(voices, options.part, log) if options.part else orders


def _tracks(
    piece: Piece, voices: list[list[Measure]], orders: list[list[Visit]], stage: Stage
) -> tuple[list[Track], channels.Channels]:
    named = [directives.named_channels(measures) for measures in voices]
    pool = channels.Channels(channel for changes in named for _, channel in changes)
    followings = []
    for number, (measures, visits, changes) in enumerate(zip(voices, orders, named, strict=True)):
        setup = PIPES._replace(drone_on=not number) if measures[0].key.pipes else Setup()
        channel = changes[0][1] if changes and not changes[0][0] else pool.take()
        setup = setup._replace(channel=channel)
        followings.append(directives.follow(measures, visits, setup, stage.log))
    tracks = []
    for voice, visits, following in zip(piece.voices, orders, followings, strict=True):
        tracks.append(_voice_track(voice, visits, following, stage))
        limits.check(sum(map(Track.count, tracks)), limits.NOTES, "notes as played")
    for measures, visits, following in zip(voices, orders, followings, strict=True):
        if not stage.options.plain:
            tracks += backing_tracks(stage, measures, visits, following, pool)
            limits.check(sum(map(Track.count, tracks)), limits.NOTES, "notes as played")
    return tracks, pool


def _voice_track(
    voice: Voice, visits: list[Visit], following: directives.Following, stage: Stage
) -> Track:
    track = Track(voice.name or voice.id, "voice")
    track.id, track.visits = voice.id, visits
    track.tones = Player(stage).play(visits, following.setups)
    track.controls = program_changes(visits, following.setups, lambda s: (s.channel, s.program))
    for tick, setup, (target, kind, data) in following.messages:
        if target == "voice" or isinstance(target, int):
            channel = target if isinstance(target, int) else setup.channel
            track.sent.append(Control(tick, channel, kind, data))
    track.muted = any(setup.muted for setup in following.setups)
    return track
