"""The General MIDI drums, by name and number."""

import re

_FIRST = 35
_NAMES = """\
acoustic bass drum, bass drum 1, side stick, acoustic snare, hand clap, electric snare,
low floor tom, closed hi hat, high floor tom, pedal hi hat, low tom, open hi hat, low mid tom,
hi mid tom, crash cymbal 1, high tom, ride cymbal 1, chinese cymbal, ride bell, tambourine,
splash cymbal, cowbell, crash cymbal 2, vibraslap, ride cymbal 2, hi bongo, low bongo,
mute hi conga, open hi conga, low conga, high timbale, low timbale, high agogo, low agogo, cabasa,
maracas, short whistle, long whistle, short guiro, long guiro, claves, hi wood block,
low wood block, mute cuica, open cuica, mute triangle, open triangle""".replace("\n", " ").split(
    ", "
)
_COMMON_NAMES = {"kick": 36, "bass drum": 36, "snare": 38, "snare drum": 38, "hi hat": 42}
_COMMON_NAMES |= {"crash": 49, "crash cymbal": 49, "ride": 51, "ride cymbal": 51, "triangle": 81}

DRUM_NUMBERS = range(_FIRST, _FIRST + len(_NAMES))


def find_drum(name: str) -> int | None:
    """Its words may be cut short, as in `a-s` for `acoustic-snare`."""
    words = re.findall("[a-z]+|[0-9]+", name.lower().replace("high", "hi"))
    drums = _COMMON_NAMES | dict(zip(_NAMES, DRUM_NUMBERS, strict=True))
    for known, number in drums.items():
        if "".join(words) == known.replace("high", "hi").replace(" ", ""):
            return number
    for known, number in zip(_NAMES, DRUM_NUMBERS, strict=True):
        parts = known.split()
        if len(words) == len(parts) and all(map(str.startswith, parts, words)):
            return number
    return None
