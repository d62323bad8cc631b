"""Small MusicXML scores. A quarter note has twelve divisions unless a test says otherwise."""

import io
import re
import zipfile

from abcplay.collection.books import BookFile
from abcplay.notation.parser import parse_tune
from abcplay.score.score import make_score
from support.music import hear

_TYPES = {48: "whole", 24: "half", 12: "quarter", 6: "eighth", 3: "16th"}
_ALTERS = {"": 0, "#": 1, "b": -1}


def note(name, duration=12, more="", voice=1, staff=1, kind=None):
    """`name` is like `F#4`, or `z`. A `+` before it joins a chord, and a `-` after it ties."""
    chord, letter, sign, octave, tie = re.fullmatch(r"(\+?)(.)([#b]?)(\d?)(-?)", name).groups()
    pitch = f"<step>{letter}</step><alter>{_ALTERS[sign]}</alter><octave>{octave or 4}</octave>"
    dot = not kind and duration not in _TYPES and duration * 2 / 3 in _TYPES
    kind = kind or _TYPES.get(duration * 2 // 3 if dot else duration)
    sound = "<rest/>" if letter == "z" else f"<pitch>{pitch}</pitch>"
    tie = tie and '<tie type="start"/>'
    return (
        f"<note>{'<chord/>' * bool(chord)}{sound}<duration>{duration}</duration>{tie}"
        f"<voice>{voice}</voice>{f'<type>{kind}</type>' if kind else ''}{'<dot/>' * dot}"
        f"<staff>{staff}</staff>{more}</note>"
    )


def notes(names, duration=12, **others):
    return "".join(note(name, duration, **others) for name in names.split())


def backup(duration=48):
    return f"<backup><duration>{duration}</duration></backup>"


def lyric(text, syllabic="single", number=1, more=""):
    words = f"<syllabic>{syllabic}</syllabic><text>{text}</text>{more}"
    return f'<lyric number="{number}">{words}</lyric>'


def direction(inner, more=""):
    return f"<direction><direction-type>{inner}</direction-type>{more}</direction>"


def attributes(fifths=0, time="4/4", more="", divisions=12):
    beats, kind = time.split("/")
    return (
        f"<attributes><divisions>{divisions}</divisions><key><fifths>{fifths}</fifths></key>"
        f"<time><beats>{beats}</beats><beat-type>{kind}</beat-type></time>{more}</attributes>"
    )


def score(*bars, head="", listing="", **parts):
    """Bars of one part with no name, or the bars of each by its name."""
    parts = parts or {"": bars}
    listed = body = ""
    for index, (name, own) in enumerate(parts.items()):
        listed += f'<score-part id="P{index}"><part-name>{name}</part-name>{listing}</score-part>'
        own = [own[0] if "<divisions" in own[0] else attributes() + own[0], *own[1:]]
        measures = (f'<measure number="{n}">{bar}</measure>\n' for n, bar in enumerate(own, 1))
        body += f'<part id="P{index}">{"".join(measures)}</part>'
    return f"<score-partwise>{head}<part-list>{listed}</part-list>{body}</score-partwise>"


def compressed(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def tune_of(data):
    (tune,) = BookFile("score.xml", data.encode() if isinstance(data, str) else data, None).tunes
    return tune


def abc_of(data):
    return tune_of(data).book.source.text


def body_of(data):
    """The lines of music and words."""
    lines = abc_of(data).split("\nK:", 1)[1].splitlines()[1:]
    return "\n".join(line for line in lines if not line.startswith(("V:", "%")))


def heard(data, **options):
    return hear(abc_of(data), plain=True, **options)


def played(data):
    return " ".join(map(str, heard(data).notes))


def found_in(data):
    piece = parse_tune(tune_of(data))
    return sorted({*piece.diagnostics, *make_score(piece).diagnostics}, key=str)
