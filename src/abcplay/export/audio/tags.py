"""The title and composer of an audio file."""

from typing import NamedTuple

_UTF_16 = b"\x01"


class Tags(NamedTuple):
    title: str
    composer: str  # also the artist, which is all that most players show


def id3_tag(tags: Tags) -> bytes:
    """ID3 version 2.3, which more players read than 2.4. libsndfile's own holds only Latin-1."""
    texts = {b"TIT2": tags.title, b"TPE1": tags.composer, b"TCOM": tags.composer}
    frames = b"".join(_frame(name, text) for name, text in texts.items() if text)
    size = bytes(len(frames) >> shift & 0x7F for shift in (21, 14, 7, 0))
    return b"ID3\x03\0\0" + size + frames if frames else b""


def _frame(name: bytes, text: str) -> bytes:
    body = _UTF_16 + f"\ufeff{text}".encode("utf-16-le")
    return name + len(body).to_bytes(4) + b"\0\0" + body
