"""Knowing by its first bytes that a file is not ABC, and what to do with it."""

import re

from abcplay.errors import AbcplayError

OPENING = 1 << 14  # bytes, which are enough to tell

_EXPORT = "export it from {} as MusicXML"
_SCAN = "abcplay cannot read printed music; look for the ABC or MusicXML that it was made from"
_SOUND = "abcplay reads written music; name an ABC, MusicXML or MIDI file"
_AS_TEXT = "save it as plain text"
_OTHER_FORMATS = {
    b"MThd": ("a MIDI file", _SOUND),
    b"%PDF": ("a PDF document", _SCAN),
    b"\x89PNG": ("a PNG image", _SCAN),
    b"\xff\xd8\xff": ("a JPEG image", _SCAN),
    b"PK\x03\x04": ("a ZIP archive", "unpack it"),
    b"\x1f\x8b": ("a gzip archive", "unpack it"),
    b"{\\rtf": ("a rich-text (RTF) document", _AS_TEXT),
    b"\xd0\xcf\x11\xe0": ("an Office document", _AS_TEXT),
    b"RIFF": ("a WAV or other RIFF file", _SOUND),
    b"ID3": ("an MP3 file", _SOUND),
    b"OggS": ("an Ogg file", _SOUND),
    b"fLaC": ("a FLAC file", _SOUND),
    b"\x0fSIBELIUS": ("a Sibelius file", _EXPORT.format("Sibelius")),
    b"ENIGMA ": ("a Finale file", _EXPORT.format("Finale")),
    b"\x18FICHIER GUITAR": ("a Guitar Pro file", _EXPORT.format("Guitar Pro")),
    b"BCFZ": ("a Guitar Pro file", _EXPORT.format("Guitar Pro")),
    b"[NWZ]": ("a NoteWorthy Composer file", "export it from there as MIDI"),
    b"SCOW": ("an Encore file", _EXPORT.format("Encore")),
    b"cap3": ("a capella file", _EXPORT.format("capella")),
}
_XML_ROOTS = {
    b"score-partwise": ("MusicXML", ""),
    b"score-timewise": ("MusicXML", ""),
    b"museScore": ("a MuseScore file", _EXPORT.format("MuseScore")),
    b"mei": ("an MEI file", "convert it to MusicXML, as MuseScore can"),
    b"opus": ("a list of MusicXML scores", "name the scores themselves"),
    b"svg": ("an SVG image", _SCAN),
}
_PROLOG = rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*+(?:\[.*?\]\s*+)?>)*+"


class NotAbcError(AbcplayError):
    """The file is of another kind, which `importing` may be able to read."""


def refuse_other_formats(data: bytes, name: str) -> None:
    found = next((kind for magic, kind in _OTHER_FORMATS.items() if data.startswith(magic)), None)
    if not found and (root := xml_root(data)) is not None:
        found = _XML_ROOTS.get(root)
        if not found and b"<?xml" in data[:20] and b"K:" not in data:  # a web page may hold tunes
            found = "XML of another kind", "export the music as MusicXML"
    if found:
        raise NotAbcError(f"{name}: this is {found[0]}, not ABC text; {found[1]}".rstrip("; "))


def xml_root(data: bytes) -> bytes | None:
    """The name of the first element, in any encoding. `None` where the file is no XML."""
    if b"<" not in data[:100]:
        return None
    opening = _as_ascii(data)
    found = re.match(_PROLOG + rb"<([\w:-]+)", opening)
    # The start may be damaged, or hold more declarations than were read.
    found = found or re.match(rb"(?s)\s*<[?!].*?(score-(?:part|time)wise)", opening)
    return found[1] if found else b"" if opening.startswith(b"<?xml") else None


def is_musicxml(data: bytes) -> bool:
    return xml_root(data) in (b"score-partwise", b"score-timewise")


def is_from_abcplay(musicxml: bytes) -> bool:
    return b"<software>abcplay</software>" in _as_ascii(musicxml)


def _as_ascii(data: bytes) -> bytes:
    return data[:OPENING].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
