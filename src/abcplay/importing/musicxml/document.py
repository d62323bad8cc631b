"""From the bytes of a file to the elements of its score, one bar at a time."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from abcplay.errors import AbcplayError
from abcplay.importing.musicxml import limits
from abcplay.notation.source.decoding import decode_wide

_EXPORT_AGAIN = "export or download it again"
_ROOT = rb"<score-(?:part|time)wise\b[^<>]*>"
_DECLARATION = rb"\s*<\?xml\b[^<>]{0,200}>"
_CHUNK = 1 << 13  # small, so that elements are freed before a garbage collection sees them
_OPENING = 1 << 16  # the root comes within so many bytes


def score_text(data: bytes) -> bytes:
    """The score as UTF-8, with no declaration."""
    if data.startswith(b"PK"):
        data = _unpacked(data)
    data = _as_utf8(data)
    limits.check(data.count(b"<"), limits.TAGS, "tags")
    limits.check(data.count(b"<note>") + data.count(b"<note "), limits.NOTES, "notes")
    limits.check(data.count(b"<measure "), limits.BARS, "bars in all its parts")
    return data


def _unpacked(data: bytes) -> bytes:
    """The names in a container are only ever looked up in it."""
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            entries = archive.infolist()
            limits.check(len(entries), limits.FILES_IN_CONTAINER, "files in its container")
            # Only these two can be unpacked a little at a time.
            entries = [e for e in entries if e.compress_type in (0, zipfile.ZIP_DEFLATED)]
            named = b""
            for entry in [e for e in entries if e.filename == "META-INF/container.xml"][:1]:
                with archive.open(entry) as file:
                    found = re.search(rb"full-path\s*=\s*[\"']([^\"']*)", file.read(_OPENING))
                named = found[1] if found else b""
            # A container may misname its score, which is then its largest.
            for entry in sorted(
                entries, key=lambda e: (e.filename.encode() != named, -e.file_size)
            ):
                with archive.open(entry) as file:
                    if not re.search(_ROOT, file.read(_OPENING).replace(b"\0", b"")):
                        continue
                limits.check(entry.file_size, limits.UNPACKED_BYTES, "bytes when unpacked")
                with archive.open(entry) as file:
                    return file.read(entry.file_size)
            raise AbcplayError(_other_archive([entry.filename for entry in entries]))
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError) as error:
        message = f"this compressed file is damaged or cut short; {_EXPORT_AGAIN}"
        raise AbcplayError(message) from error
    except RuntimeError as error:  # as zipfile reports a password, or a kind that it cannot read
        message = "this compressed file is locked or damaged; export it as uncompressed MusicXML"
        raise AbcplayError(message) from error


def _other_archive(names: list[str]) -> str:
    for ending, program in (
        (".mscx", "MuseScore"),
        ("score.dat", "Finale"),
        ("score.dtn", "Dorico"),
        (".gpif", "Guitar Pro"),
        ("score.xml", "capella"),
    ):
        if any(name.endswith(ending) for name in names):
            return f"this is a {program} file; export it from {program} as MusicXML"
    return "this is a ZIP archive with no MusicXML score in it; unpack it and name a file inside"


def _as_utf8(data: bytes) -> bytes:
    if (wide := decode_wide(data)) is not None:
        data = wide.encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    declaration = re.match(_DECLARATION, data)
    declared = declaration and re.search(rb"encoding\s*=\s*[\"']([\w.:-]+)", declaration[0])
    data = data[declaration.end() :] if declaration else data
    # Editors save as UTF-8 and leave the declaration alone. Only ISO 2022 passes for it by chance.
    if b"\x1b" not in data and (data.isascii() or _is_utf8(data)):
        return data
    for encoding in (declared[1].decode() if declared else "", "utf-8"):
        with suppress(LookupError, ValueError):
            if "<" in (text := data.decode(encoding))[:_OPENING]:
                return text.encode()
    return data.decode("cp1252", "replace").encode()


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK])
    except UnicodeDecodeError:
        return False
    return True


class IllFormedError(AbcplayError):
    pass


def mended(text: bytes) -> bytes:
    """Without the slips that real exporters make: bare ampersands and control characters."""
    text = re.sub(rb"&(?!(?:[lg]t|amp|quot|apos|#[0-9]+|#x[0-9A-Fa-f]+);)", b"&amp;", text)
    return text.translate(None, bytes(set(range(32)) - set(b"\t\n\r")))


def elements(text: bytes) -> Iterator[tuple[str | None, str, Element]]:
    """Each bar, with its part's id and its number, and each element of the header, with `None`.

    An element is dropped once it has been used, so that no whole tree is ever held.
    """
    _refuse_declarations(text)
    if (tag := re.search(_ROOT, text[:_OPENING])) and b"xmlns=" in tag[0]:
        text = text.replace(tag[0], tag[0].replace(b"xmlns=", b"space="), 1)
    parts = bars = tags = 0
    for root, chunk, is_last in _growing(text):
        _check_depth(root)
        tags += chunk.count(b"<")
        # All is complete but the last child, and the last child of that.
        for outer in [*root]:
            is_open = outer is root[-1] and not is_last
            if outer.tag in ("part", "measure"):
                done = outer[: len(outer) - is_open]
                del outer[: len(done)]
                for inner in done:
                    if (outer.tag, inner.tag) == ("part", "measure"):
                        yield outer.get("id") or f"#{parts + 1}", inner.get("number", ""), inner
                    elif (outer.tag, inner.tag) == ("measure", "part"):
                        yield inner.get("id", ""), outer.get("number", ""), inner
                bars, tags = bars + len(done), 0 if done else tags
            elif not is_open:
                yield None, "", outer
            if not is_open:
                parts += outer.tag == "part"
                del root[0]
        limits.check(bars, limits.BARS, "bars in all its parts")
        limits.check(tags, limits.TAGS_IN_BAR, "tags in one bar or the header")


def _check_depth(element: Element) -> None:
    """Of what is open between two chunks. What opens and closes within one is too small to harm."""
    depth = 1
    while len(element):
        element, depth = element[-1], depth + 1
    limits.check(depth, limits.DEPTH, "elements within each other")


def _growing(text: bytes) -> Iterator[tuple[Element, bytes, bool]]:
    """The root after each chunk, and whether that is the last. A pull parser is twice as slow."""
    builder = TreeBuilder()
    holder = builder.start("", {})
    parser = XMLParser(target=builder)
    try:
        for start in range(0, len(text), _CHUNK):
            parser.feed(chunk := text[start : start + _CHUNK])
            if len(holder):
                yield holder[0], chunk, False
        parser.close()
    except ParseError as error:
        reason = expat.ErrorString(error.code)
        if reason != expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
            raise IllFormedError(_damage(text, error.position[0], reason)) from error
    yield holder[0], b"", True


def _damage(text: bytes, line: int, reason: str) -> str:
    if not re.search(rb"</score-(?:part|time)wise", text[-_OPENING:]):
        return f"this MusicXML is cut short; {_EXPORT_AGAIN}"
    return f"this MusicXML is damaged at line {line} ({reason}); {_EXPORT_AGAIN}"


def _refuse_declarations(text: bytes) -> None:
    """Entities and default attributes can swell a small file without bound. No score has them."""
    root = re.search(_ROOT, text[:_OPENING])
    if root is None:
        raise IllFormedError(f"this MusicXML is damaged at its start; {_EXPORT_AGAIN}")
    if b"<!ENTITY" in text or b"<!ATTLIST" in text:
        message = "this MusicXML declares entities of its own, which abcplay never expands"
        raise AbcplayError(f"{message}; open it in a notation program and export it again")
