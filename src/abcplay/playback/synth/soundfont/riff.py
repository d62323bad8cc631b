"""The chunks of a SoundFont file."""

import struct

_HEADER = struct.Struct("<4sI")
_MOST_CHUNKS = 1000  # in one list, where a real font has a dozen


class Unplayable(Exception):
    """The message says what is wrong with the font."""


def damaged(cause: str) -> Unplayable:
    return Unplayable(f"this SoundFont is damaged: {cause}")


def check_opening(opening: bytes, size: int) -> int:
    """Given a file's first 12 bytes and its size, where the font in it ends."""
    if (opening[:4], opening[8:12]) != (b"RIFF", b"sfbk"):
        raise Unplayable("this is not a SoundFont (.sf2) file")
    end = int.from_bytes(opening[4:8], "little") + _HEADER.size
    if end > size:
        raise Unplayable(f"this SoundFont is cut off: it has {size:,} of its {end:,} bytes")
    return end


def read_chunks(data: memoryview) -> dict[bytes, memoryview]:
    """The chunks of all the file's lists, by name. Nothing is copied."""
    chunks: dict[bytes, memoryview] = {}
    for name, body in _split(data[12 : check_opening(bytes(data[:12]), len(data))]):
        if name == b"LIST":
            chunks.update(_split(body[4:]))
    return chunks


def _split(data: memoryview) -> list[tuple[bytes, memoryview]]:
    chunks: list[tuple[bytes, memoryview]] = []
    at = 0
    while at + _HEADER.size <= len(data):
        name, size = _HEADER.unpack_from(data, at)
        start, at = at + _HEADER.size, at + _HEADER.size + size
        if at > len(data):
            label = f"its `{name.decode()}` chunk" if name.isalnum() else "a chunk"
            raise damaged(f"{label} runs past the end")
        if len(chunks) == _MOST_CHUNKS:
            raise damaged("it has too many chunks")
        chunks.append((name, data[start:at]))
        if size % 2 and bytes(data[at : at + 1]) == b"\0":  # not every editor pads an odd size
            at += 1
    return chunks
