"""The sustain pedal, from `!ped!` and `!ped-up!`."""

from abcplay.performance.sequence import Control, Track
from abcplay.score.measures import Pedal, Visit
from abcplay.score.midi.controllers import CONTROL, DRUMS, SUSTAIN
from abcplay.score.voices import under_one_brace


def add_pedals(tracks: list[Track], staves: str, length: int) -> None:
    """The voices under one brace of `%%score` are one instrument, and share its pedal."""
    by_id = {track.voice.id: track for track in reversed(tracks) if track.voice}
    moves = {id: _moves(track.visits, length) for id, track in by_id.items()}
    for id, voice in reversed(by_id.items()):
        own = next(filter(None, map(moves.get, [id, *under_one_brace(staves, id)])), [])
        for channel in sorted(voice.channels() - {DRUMS}):
            voice.sent += [
                Control(tick, channel, CONTROL, (SUSTAIN, 127 * down)) for tick, down in own
            ]


def _moves(visits: list[Visit], length: int) -> list[tuple[int, bool]]:
    moves: list[tuple[int, bool]] = []
    for measure, start, _ in visits:
        for offset, event in measure.events:
            if type(event) is Pedal:
                if event.is_down and moves and moves[-1][1]:
                    moves.append((start + offset, False))  # a new mark changes the pedal
                moves.append((start + offset, event.is_down))
    return [*moves, (length, False)] if moves and moves[-1][1] else moves
