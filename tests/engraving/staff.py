"""Small tunes as MusicXML, and short ways to say what is in it."""

from lxml import etree
from read_back import schema_errors
from support.music import tune

import abcplay
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.score.score import make_score
from abcplay.score.transposition import transposition

_SIGNS = {"1": "#", "2": "##", "-1": "b", "-2": "bb", None: ""}


def piece_of(body, header="M:4/4\nL:1/4", key="C"):
    return abcplay.parse(tune(body, header, key))[0]


def written(piece, transpose=0, accidentals="pitch", tonic=None):
    scored = make_score(piece, accidentals)
    return musicxml_bytes(scored, transposition(scored, transpose, tonic))


def score(body, header="M:4/4\nL:1/4", key="C", **options):
    """Every score that a test looks at is checked against the schema."""
    musicxml = written(piece_of(body, header, key), **options)
    assert schema_errors(musicxml) == []
    return etree.fromstring(musicxml)


def texts(root, path):
    return " ".join(getattr(found, "text", found) or "" for found in root.xpath(path))


def tags(root, path):
    return " ".join(found.tag for found in root.xpath(path))


def names(root):
    """Such as `F#4`."""
    return " ".join(
        pitch.findtext("step") + _SIGNS[pitch.findtext("alter")] + pitch.findtext("octave")
        for pitch in root.iter("pitch")
    )


def each_note(root, path):
    """What is at a path in each note, or `-` for nothing."""
    return " ".join(texts(note, path).replace(" ", "+") or "-" for note in root.iter("note"))


def values(root):
    """Such as `quarter.~eighth`, for a dotted quarter note tied to an eighth."""
    return "".join(
        note.findtext("type", "bar")
        + "." * len(note.findall("dot"))
        + ("~" if note.find("tie[@type='start']") is not None else " ")
        for note in root.iter("note")
    ).strip()
