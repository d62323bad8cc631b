"""On a bowed instrument, "pizz." changes the program and "arco" changes it back."""

from bisect import bisect_right
from operator import itemgetter

from abcplay.performance.sequence import Control, Track
from abcplay.score.measures import Plucking
from abcplay.score.midi.controllers import DRUMS, PROGRAM
from abcplay.score.score import ScoredVoice
from abcplay.score.words.instruments import BOWED, PIZZICATO


def add_pizzicato(tracks: list[Track], voices: tuple[ScoredVoice, ...]) -> None:
    """After the mix, so that an instrument that the user has chosen is plucked too."""
    moves = {voice.written: _moves(voice) for voice in voices}
    for track in tracks:
        if track.voice and moves[track.voice]:
            _change_programs(track, moves[track.voice])


def _change_programs(track: Track, moves: dict[int, bool]) -> None:
    for channel in track.channels() - {DRUMS}:
        chosen = {c.tick: c for c in track.controls if (c.channel, c.kind) == (channel, PROGRAM)}
        others = [c for c in track.controls if (c.channel, c.kind) != (channel, PROGRAM)]
        programs = []
        program, is_plucked, sounding = 0, False, None
        for tick in sorted({*chosen, *moves}):
            program = chosen[tick].data[0] if tick in chosen else program
            is_plucked = moves.get(tick, is_plucked)
            wanted = PIZZICATO if is_plucked and program in BOWED else program
            if wanted != sounding or tick in chosen:
                programs.append(Control(tick, channel, PROGRAM, (sounding := wanted,)))
        track.controls = sorted(others + programs, key=itemgetter(0))


def _moves(voice: ScoredVoice) -> dict[int, bool]:
    """By tick. A repeat or a jump takes up the way of playing that holds where it lands."""
    marks = [
        (measure.written + offset, event.is_plucked)
        for measure in voice.measures
        for offset, event in measure.events
        if type(event) is Plucking
    ]
    moves, marks = {}, [(-1, False), *sorted(marks, key=itemgetter(0))]
    expected = None
    for measure, start, _ in voice.visits if marks[1:] else ():
        is_next_ending = measure.ending and expected is not None and measure.written > expected
        if measure.written != expected and not is_next_ending:
            moves[start] = marks[bisect_right(marks, measure.written, key=itemgetter(0)) - 1][1]
        moves |= {start + at: e.is_plucked for at, e in measure.events if type(e) is Plucking}
        expected = measure.written + measure.length
    return moves
