"""The General MIDI instruments, by name and number."""

from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import squeeze

PIANO, GUITAR, BASS, BAGPIPE = 0, 24, 32, 109
PIZZICATO, BOWED = 45, frozenset({*range(40, 45), *range(48, 52), 110})

# Eight to a family, in program order from 0.
GENERAL_MIDI = """\
acoustic grand piano, bright acoustic piano, electric grand piano, honky-tonk piano,
electric piano 1, electric piano 2, harpsichord, clavinet,
celesta, glockenspiel, music box, vibraphone, marimba, xylophone, tubular bells, dulcimer,
drawbar organ, percussive organ, rock organ, church organ,
reed organ, accordion, harmonica, tango accordion,
acoustic guitar (nylon), acoustic guitar (steel), electric guitar (jazz), electric guitar (clean),
electric guitar (muted), overdriven guitar, distortion guitar, guitar harmonics,
acoustic bass, electric bass (finger), electric bass (pick), fretless bass,
slap bass 1, slap bass 2, synth bass 1, synth bass 2,
violin, viola, cello, contrabass, tremolo strings, pizzicato strings, orchestral harp, timpani,
string ensemble 1, string ensemble 2, synth strings 1, synth strings 2,
choir aahs, voice oohs, synth voice, orchestra hit,
trumpet, trombone, tuba, muted trumpet, french horn, brass section, synth brass 1, synth brass 2,
soprano sax, alto sax, tenor sax, baritone sax, oboe, english horn, bassoon, clarinet,
piccolo, flute, recorder, pan flute, blown bottle, shakuhachi, whistle, ocarina,
lead 1 (square), lead 2 (sawtooth), lead 3 (calliope), lead 4 (chiff),
lead 5 (charang), lead 6 (voice), lead 7 (fifths), lead 8 (bass + lead),
pad 1 (new age), pad 2 (warm), pad 3 (polysynth), pad 4 (choir),
pad 5 (bowed), pad 6 (metallic), pad 7 (halo), pad 8 (sweep),
fx 1 (rain), fx 2 (soundtrack), fx 3 (crystal), fx 4 (atmosphere),
fx 5 (brightness), fx 6 (goblins), fx 7 (echoes), fx 8 (sci-fi),
sitar, banjo, shamisen, koto, kalimba, bagpipe, fiddle, shanai,
tinkle bell, agogo, steel drums, woodblock, taiko drum, melodic tom, synth drum, reverse cymbal,
guitar fret noise, breath noise, seashore, bird tweet,
telephone ring, helicopter, applause, gunshot""".replace("\n", " ").split(", ")

COMMON_NAMES = {
    "piano": 0, "electric piano": 4, "clavi": 7, "hammered dulcimer": 15, "organ": 19,
    "harmonium": 20, "melodeon": 21, "box": 21, "mouth organ": 22, "concertina": 23,
    "guitar": 24, "nylon guitar": 24, "lute": 24, "ukulele": 24, "steel guitar": 25,
    "mandolin": 25, "bouzouki": 25, "electric guitar": 27, "bass": 32, "double bass": 43,
    "harp": 46, "strings": 48, "choir": 52, "voice": 53, "horn": 60, "brass": 61,
    "sax": 65, "saxophone": 65, "cor anglais": 69, "fife": 72, "tin whistle": 74,
    "penny whistle": 74, "pipes": 109, "bagpipes": 109, "uilleann pipes": 109,
}  # fmt: skip


def find_program(name: str | int) -> int:
    """Numbers count from 0, as in `%%MIDI program`."""
    text = str(name).strip()
    if text.removeprefix("-").isdecimal():
        if len(text) > 3 or not 0 <= int(text) <= 127:
            raise AbcplayError(f"there is no instrument {text}; the numbers run from 0 to 127")
        return int(text)
    programs = {known: program for program, known in enumerate(GENERAL_MIDI)} | COMMON_NAMES
    for known, program in programs.items():
        if squeeze(known) == squeeze(text):
            return program
    from difflib import get_close_matches

    containing = [known for known in programs if text and text.lower() in known]
    nearest = dict.fromkeys(get_close_matches(text.lower(), programs, 3, 0.6) + containing)
    advice = ", ".join(list(nearest)[:5] or ["piano", "fiddle", "flute", "accordion"])
    raise AbcplayError(f"there is no instrument `{text}`; try {advice}, or a number from 0 to 127")
