"""The transport's state, as the browser is told of it. `live/server.js` has the types."""

from abcplay.page.controls import controls_for
from abcplay.page.listening import listening_of, marks_of
from abcplay.page.sheets import Sheets
from abcplay.page.wording import for_page
from abcplay.performance.places import places_of
from abcplay.transport.mix import Part
from abcplay.transport.state import Playing, State

_AHEAD = 2.0  # seconds of music that the page keeps in view


class Reporter:
    """Most of a report stays the same from note to note, so that part is worked out once."""

    def __init__(self, sheets: Sheets) -> None:
        self._sheets = sheets
        self._latest: tuple[list[object], dict[str, object]] = [], {}

    def report(self, state: State) -> dict[str, object]:
        playing = state.playing
        causes: list[object] = [
            state.settings,
            state.wanted,
            state.items,
            state.in_hand,
            state.scores,
        ]
        causes += [
            state.piece,
            state.plays_in_hand,
            playing and playing.timeline,
            playing and playing.muted,
        ]
        causes += [state.listening and state.listening.voice]
        known, lasting = self._latest
        if [*map(id, causes)] != [*map(id, known)]:
            lasting = self._lasting(state)
            self._latest = causes, lasting
        return lasting | {
            "failure": for_page(state.refusal) if not playing else "",
            "music": playing and _music(playing),
            "listening": listening_of(state),
            "marks": marks_of(state),
            "guesses": [guess._asdict() for guess in state.guesses],
            "notice": (state.notice[0], for_page(state.notice[1])),
            "output": for_page(state.output),
            "obeyed": state.obeyed,
        }

    def _lasting(self, state: State) -> dict[str, object]:
        piece, tune, playing, parts = state.piece, state.tune, state.playing, state.parts
        learner = state.listening.voice if state.listening else None
        is_left_out = not state.settings.practice.echo
        pieces = [score.piece for score in state.scores]
        index = pieces.index(piece) if piece in pieces else None
        is_listed_set = state.is_set and not state.plays_in_hand
        return {
            "tune": {
                "title": piece.title if piece else "",
                "file": tune.book.source.name if tune else "",
                "position": tune.position if tune else 0,
                "index": (index or 0) if state.is_set else state.number,
                "count": len(state.scores if state.is_set else state.items),
                "isSet": state.is_set,
                "isListedSet": is_listed_set,
                "hasSetsBefore": is_listed_set and state.place_in_list > 0,
                "hasSetsAfter": is_listed_set and state.place_in_list + 1 < len(state.items),
            },
            "sheets": [*self._sheets.shown(state)],
            "sheet": self._sheets.key_of(piece, state.settings) if piece else "",
            "settings": controls_for(state.wanted, state.scores, index or 0, state.is_set),
            "parts": [
                _part(part, number, parts) | {"isLeftOut": is_left_out and number == learner}
                for number, part in enumerate(parts)
            ],
            "mine": _notes_of(parts, playing, learner) if playing else [],
            "setName": state.in_hand.name,
            "set": [
                {"id": id, "title": tune.title, "times": times or 1}
                | {"isPlaying": state.plays_in_hand and at == index}
                for at, (tune, times, id) in enumerate(state.in_hand.entries)
            ],
        }


def _music(playing: Playing) -> dict[str, object]:
    timeline, tick, loop = playing.timeline, playing.tick, playing.loop
    echo = None if playing.has_ended else playing.echo
    places, tune = places_of(timeline), timeline.tune_at(tick)
    ahead = timeline.clock.tick(playing.position + _AHEAD * playing.rate)
    if loop and ahead >= loop[1]:
        ahead = loop[0]
    marked = loop
    if not loop and playing.mark is not None:
        marked = timeline.bars[playing.mark].start, timeline.bars[playing.mark].start + 1
    return {
        "playing": places.sounding(tick),
        "sung": places.sung(tick),
        "ahead": places.sounding(ahead)[:1] if timeline.tune_at(ahead) == tune else [],
        "barStart": playing.bar.measure.start,
        "bar": None if playing.is_counting_in else playing.bar.measure.number,
        "pass": playing.pass_number,
        "paused": playing.is_paused,
        "ended": playing.has_ended,
        "speed": round(playing.percent),
        "beats": round(playing.beats_a_minute),
        "looping": loop is not None,
        "loopBars": places.bar_offsets(*marked, tune) if marked else [],
        "turn": timeline.turn_at(tick),
        "phrase": places.notes_between(echo.start, echo.end) if echo else [],
        "cursor": places.last_struck(echo.learner) if echo and echo.learner is not None else [],
    }


def _part(part: Part, number: int, parts: list[Part]) -> dict[str, object]:
    name = part.name
    if name == str(number + 1):
        name = f"Voice {name}" if sum(not each.is_backing for each in parts) > 1 else "Tune"
    return {
        "name": name,
        "level": part.level,
        "chosen": part.is_front,
        "isBacking": part.is_backing,
        "muted": part.is_muted,
        "solo": part.is_solo,
        "program": part.program,
    }


def _notes_of(parts: list[Part], playing: Playing, learner: int | None) -> list[int]:
    """Of the parts that are soloed, chosen or listened for, unless that is all of them."""
    voices = [part for part in parts if not part.is_backing]
    mine = [
        part.tracks[0]
        for number, part in enumerate(voices)
        if part.is_solo or part.is_front or number == learner
    ]
    places = places_of(playing.timeline)
    return places.notes_of(mine, playing.tick) if len(mine) < len(voices) else []
