"""Turns bytes into text, and says so wherever the encoding had to be assumed."""

import codecs
import encodings.aliases
import re
from contextlib import suppress

from .errors import FormatError, NeedsAnswer
from .wording import quoted

# "None" and "NA" are not here: a coating can be none, and NA can be a name.
_PLACEHOLDERS = frozenset(
    {"", "-", "--", "---", "–", "—", "n/a", "#n/a", "n.a.", "nan", "null", "<null>", "(null)"}
    | {"not available", "not applicable", "no data", "unknown"}
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMON_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp850", "cp866", "cp874", "cp932", "cp949", "cp950", "gb18030", "mac_roman"),
)
_CHARACTER_SETS = (frozenset(encodings.aliases.aliases.values()) - {"utf_7"}) | {
    *_COMMON_CODE_PAGES,
    *("utf_8_sig", "koi8_u", "cp737"),
}
# Other scripts read as Windows-1252 give runs of accents, or symbols in the middle of words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[À-ÿ]{3}|[¡-¬¯±¶¸¹¿ƒ†‡ˆ‰‹›˜][A-Za-zÀ-ÿ][^\x00-\x7f]|[¤¥¦¨¬¯¸ƒ†‡ˆ˜]"
)


def is_placeholder(trimmed: str) -> bool:
    return trimmed.lower() in _PLACEHOLDERS


def find_codec(name: str) -> str | None:
    key = re.sub(r"[^a-z0-9]+", "_", name.strip().lower()).removeprefix("ansi_").removeprefix("oem_")
    key = {"ansi": "cp1252", "65001": "utf_8", "874": "cp874", "windows_874": "cp874"}.get(key, key)
    key = re.sub(r"^(?:iso)?_?8859_?(\d+)$", r"iso8859_\1", key)
    key = encodings.aliases.aliases.get(key, key)
    if key in _CHARACTER_SETS:
        with suppress(LookupError):
            "a".encode(key)  # refuses codecs such as zlib, which are not for text
            return codecs.lookup(key).name
    return None


def marked_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, where a byte-order mark or the pattern of zero bytes shows it."""
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return codec
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > max(len(content[:2000]) // 8, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(content: bytes, encoding: str | None, warnings: list[str], declared: str | None = None) -> str:
    codec = marked_encoding(content) or ("utf-8" if content.startswith(codecs.BOM_UTF8) else None)
    codec = codec or choose_encoding(content, encoding, declared, warnings)
    try:
        return content.decode(codec).lstrip("\ufeff")
    except UnicodeError as error:
        raise FormatError(
            f"The text is damaged or cut short {codec.upper()}; save the file again."
        ) from error


def choose_encoding(content: bytes, chosen: str | None, declared: str | None, warnings: list[str]) -> str:
    """The codec for text with no byte-order mark. `chosen` is the user's word, `declared` the file's."""
    if chosen:
        codec = find_codec(chosen)
        if codec is None or not _decodes(content, codec):
            problem = "is not a known encoding" if codec is None else "does not fit the text in this file"
            raise NeedsAnswer(f"{quoted(chosen)} {problem}; choose another.", "encoding", _likely(content))
        return codec
    if content.isascii():
        return "utf-8"
    stated = find_codec(declared) if declared else None
    if _decodes(content, "utf-8"):
        codec = "utf-8"
    # Many programs write "Latin-1" whatever the text is, so that claim is checked below instead.
    elif stated and stated not in ("cp1252", "iso8859-1") and _decodes(content, stated):
        return stated
    elif _decodes(content, "cp1252") and not _NOT_WESTERN.search(content.decode("cp1252")):
        codec = "cp1252"
    else:
        raise NeedsAnswer(
            f"The text near {_example(content, 'utf-8')} is not UTF-8 and its code page is not clear; "
            "choose the encoding, or save the file as UTF-8.",
            "encoding",
            _likely(content),
        )
    if codec != ("cp1252" if stated == "iso8859-1" else stated or "utf-8"):
        reason = (
            f"The file declares {quoted(declared)}, which does not fit"
            if declared
            else "The text is not UTF-8"
        )
        warnings.append(
            f"{reason}; it was read as {codec}. "
            f"If {_example(content, codec)} looks wrong, choose the encoding."
        )
    return codec


def _decodes(content: bytes, codec: str) -> bool:
    try:
        content.decode(codec)
    except UnicodeError:
        return False
    return True


def _example(content: bytes, codec: str) -> str:
    text = content.decode(codec, errors="replace")
    found = re.search("\ufffd", text) or re.search(r"[^\x00-\x7f]", text)
    position = found.start() if found else 0
    before = re.split(r"[\s,;\"]", text[max(position - 15, 0) : position])[-1]
    return quoted(before + re.split(r"[\s,;\"]", text[position : position + 15])[0])


def _likely(content: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in content[:2_000_000].splitlines() if not line.isascii()][:500])
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=list(_COMMON_CODE_PAGES))]
    names = dict.fromkeys(["utf-8", *ranked, *_COMMON_CODE_PAGES])
    return [name for name in names if _decodes(sample, name)]
