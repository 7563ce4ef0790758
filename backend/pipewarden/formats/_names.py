"""Names of columns, layers and sheets."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad\x00]")


def tidy(text: str) -> str:
    """Trim, drop invisible characters, and compose accents so that equal names compare equal."""
    if text.isascii() and "\0" not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\u00a0", " ").strip()


def unique_names(names: Iterable[str], unnamed: str = "Column") -> tuple[str, ...]:
    """Fold whitespace, name the blanks, and number repeats without hiding a unit: "Depth #2 [in]"."""
    taken: dict[str, None] = {}
    repeats: dict[str, int] = {}
    for position, raw in enumerate(names, 1):
        name = base = " ".join(tidy(raw).split()) or f"{unnamed} {position}"
        cut = bracket.start() if (bracket := re.search(r" ?[\[(]", base)) else len(base)
        while name in taken:
            repeats[base] = repeats.get(base, 1) + 1
            name = f"{base[:cut]} #{repeats[base]}{base[cut:]}"
        taken[name] = None
    return tuple(taken)


def find_name(wanted: str, names: Sequence[str]) -> str | None:
    if wanted in names:
        return wanted
    alike = [name for name in names if tidy(name).casefold() == tidy(wanted).casefold()]
    return alike[0] if len(alike) == 1 else None
