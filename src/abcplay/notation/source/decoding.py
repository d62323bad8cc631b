"""From the bytes of a file, however it was saved, to clean text."""

import codecs
import re

from abcplay.notation.source.other_formats import NotAbcError, refuse_other_formats

_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED_CHARSET = rb"(?:%%|I:)[ \t]*(?:abc-charset|encoding)[ \t]+([\w-]{1,30})"
_ENCODED_MAIL = rb"(?im)^Content-Transfer-Encoding: *(?:quoted-printable|base64)"

_PASTED_TAG = (
    r"<(?:pre|code)\b[^<>]*>\s*X:"
    r"|(?:[|\]]|[XMLK]:[^<\n]{0,40}+)[ \t]*+<(?i:br|/p|/div|/span|/pre|/code)\b"
)
_ENTITY = r"&(?:[gl]t|quot|amp|apos|nbsp|[lr][sd]quo|[Pp]rime|#x?[0-9A-Fa-f]{2,4});"
_TEXT_FIELD = r"(?m)^[ \t]*[ABCDFGHNOSTWZw]:(?![|:]).*"
_LYRICS = r"(?m)^[ \t]*w:.*(?:\n[ \t]*\+:.*)*"

# What word processors and web pages put in place of the characters that were typed.
_TYPED = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\f\v", " "),
    **dict.fromkeys("\u2018\u2019\u2032", "'"),
    **dict.fromkeys("\u201c\u201d\u201e", '"'),
    **dict.fromkeys("\u2028\u2029\x85", "\n"),
    **dict.fromkeys("\ufeff\u200b\u00ad\x1a\0", ""),
}


def decode(data: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    """The text, and the encodings that it is likely to be in where that is not sure."""
    refuse_other_formats(data, name)
    wide = decode_wide(data)
    text, likely = (wide, ()) if wide else _decode_narrow(data)
    opening = text[:2000]
    if "\0" in opening.rstrip("\0") and "K:" not in text:
        help = "name an ABC, MusicXML or MIDI file"
        raise NotAbcError(f"{name}: this is binary data, not ABC text; {help}")
    return text, likely


def tidy(text: str) -> str:
    """Undo what editors and mail programs do to a tune."""
    text = _as_typed(_with_newlines(text))
    if (text.startswith(">") or "\n>" in text) and re.search(r"(?m)^>[> \t]*[XK]:", text):
        text = re.sub(r"(?m)^>[> \t]*", "", text)
    if _has_pasted_tags(text) or ("&" in text and re.search(_ENTITY, text)):
        text = _as_typed(_without_html(text))
    return text


def changed_lines(saved: str, tidied: str) -> dict[int, str]:
    """Each line that `tidy` has changed, as it was, by its offset. Markup is not put back."""
    lines, changed, start = tidied.split("\n"), {}, 0
    originals = re.sub("[\ufeff\x1a\0]", "", _with_newlines(saved)).split("\n")
    for old, new in zip(originals, lines, strict=True) if len(originals) == len(lines) else ():
        is_comment = old[:1] == "%" and "<" not in old
        if old != new and (is_comment or len(old) == len(new) or _as_typed(old) == new):
            changed[start] = old
        start += len(new) + 1
    return changed


def _with_newlines(text: str) -> str:
    if "\r" in text:
        return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _as_typed(text: str) -> str:
    if "\u00a0" in text or "\u202f" in text:
        text = re.sub(_LYRICS, lambda lines: re.sub(".+", _with_joined_words, lines[0]), text)
    for saved, typed in _TYPED.items():
        if saved in text:
            text = text.replace(saved, typed)
    if "\u2033" in text:  # an inch mark, which blogs print for a quote after a digit
        text = re.sub(f"{_TEXT_FIELD}|(\u2033)", lambda found: '"' if found[1] else found[0], text)
    return text


def _with_joined_words(line: re.Match[str]) -> str:
    """Among ordinary spaces, a no-break space was typed on purpose."""
    if " " not in line[0].partition(":")[2].partition("%")[0].strip():
        return line[0]
    text = re.sub(r"^(\s*w:\s*\(?[0-9]{1,2}[.):]?)[\u00a0\u202f](?=\S)", r"\1~", line[0])
    return re.sub(r"(?<=[^\W\d_])[\u00a0\u202f](?=[^\W\d_])", "~", text)


def _has_pasted_tags(text: str) -> bool:
    """The first two tests are quick, and spare nearly every file the last."""
    return "<" in text and bool(
        re.search("<(?:/|[bB][rR]|pre|code)", text) and re.search(_PASTED_TAG, text)
    )


def _without_html(text: str) -> str:
    """Take out the tags and entities of a page's source. Titles and words keep their entities."""
    import html

    if _has_pasted_tags(text):
        text = re.sub(r"(?i)(?:<br ?/?>|</(?:p|div)>)[ \t]*(?!\s|$|</(?:p|div|pre))", "\n", text)
        text = re.sub(
            r"(?im)(?!^</(?:pre|code)>)</?(?:br|p|div|span|font|pre|code)\b[^<>\n]*>", "", text
        )

    def resolve(match: re.Match[str]) -> str:
        return html.unescape(match[0]).replace("\u00a0", " ") if match[0][0] == "&" else match[0]

    return re.sub(rf'{_TEXT_FIELD}|"[^"\n]*"|{_ENTITY}', resolve, text)


def decode_wide(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # UTF-16 with no mark: ABC is nearly all ASCII, so every other byte is zero.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) // 2 >= even.count(0) * 4:
        return data.decode("utf-16-le", "replace")
    if even.count(0) > len(even) // 2 >= odd.count(0) * 4:
        return data.decode("utf-16-be", "replace")
    return None


def _decode_narrow(data: bytes) -> tuple[str, tuple[str, ...]]:
    if b"-Encoding:" in data[:20_000] and re.search(_ENCODED_MAIL, data[:20_000]):
        data = _mail_body(data)
    try:
        # Even against a declaration: editors re-save as UTF-8 and leave that line alone.
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        pass
    if declared := re.search(_DECLARED_CHARSET, data):
        try:
            return data.decode(declared[1].decode()), ()
        except (LookupError, ValueError):
            pass
    from abcplay.notation.source.legacy_encodings import decode_undeclared

    return decode_undeclared(data)


def _mail_body(data: bytes) -> bytes:
    import email

    parts = email.message_from_bytes(data).walk()
    bodies = (
        part.get_payload(decode=True)
        for part in parts
        if part.get_content_type() in ("text/plain", "text/vnd.abc")
        or (part.get_filename() or "").lower().endswith(".abc")
    )
    return b"\n\n".join(body for body in bodies if isinstance(body, bytes)) or data
