"""Separates a column's name from the unit written in its header."""

import re
import unicodedata

from ._unit_names import is_unit, spelling_key

_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
_GAUGE_OR_ABSOLUTE = re.compile(
    r"(?<![a-z])(psi|bar|[km]pa)(?:[)\]] ?| )([(\[](?:a|abs|absolute|g|gauge)[)\]])$", re.IGNORECASE
)
_CAMEL_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_TOKEN = re.compile(r'[%"]|[^\s_,;:%"-]+')
_WORD = re.compile(r"[^\W_]+")

# In brackets, these say which value is meant and not what it is measured in.
_QUALIFIERS = frozenset(
    {
        "",
        "od",
        "id",
        "nom",
        "nominal",
        "outside",
        "outer",
        "inside",
        "inner",
        "internal",
        "remaining",
        "measured",
        "min",
        "max",
        "avg",
        "mean",
        "optional",
        "required",
    }
)
# Outside brackets, these are more often words than units: "install year", "soil ph", "coord y".
_ORDINARY_WORDS = frozenset(
    {"a", "y", "yr", "year", "ph", "of", "oc", "fraction", "frac", "molefraction", "ins", "meter", "mile"}
)
_TEMPERATURE_LETTERS = frozenset("cfk")
_NOT_IN_INCHES = ("temp", "press", "flow", "built", "install", "laid", "tie")


def split_header(header: str) -> tuple[str, str | None]:
    """Give a header's lower-case words and the text of its unit, if it has one.

    "Wall Thk. [in]" gives ("wall thk", "in") and "DIAM_MM" gives ("diam", "mm"). Bracketed text
    is returned even where it is no known unit, so that an unknown unit is never taken for none.
    """
    header = " ".join(header.split())
    if pressure := _GAUGE_OR_ABSOLUTE.search(header):
        return _words(header[: pressure.start()]), f"{pressure[1]} {pressure[2]}"
    groups = [group for group in _BRACKETED.finditer(header) if spelling_key(group[0]) not in _QUALIFIERS]
    if known := [group for group in groups if is_unit(group[0][1:-1])]:
        return _without(header, known[-1])
    name, unit = _split_suffix(_BRACKETED.sub(" ", header) if groups else header)
    if unit is None and groups:
        square = [group for group in groups if group[0].startswith("[")]
        return _without(header, (square or groups)[-1])
    # "Wall (at last inspection) mm" is not the same column as "Wall mm".
    return _words(" ".join([name, *(group[0] for group in groups)])), unit


def _without(header: str, group: re.Match[str]) -> tuple[str, str]:
    return _words(f"{header[: group.start()]} {header[group.end() :]}"), group[0][1:-1].strip()


def _split_suffix(header: str) -> tuple[str, str | None]:
    tokens = _TOKEN.findall(_CAMEL_JOINT.sub(" ", header))
    for count, joint in ((3, " "), (2, "/"), (2, " "), (1, "")):
        name, unit = tokens[:-count], joint.join(tokens[-count:]).lower()
        if name and is_unit(unit) and _reads_as_unit(spelling_key(unit), " ".join(name).lower()):
            if len(name) > 1 and name[-1].lower() == "in" and not _is_inlet(" ".join(name).lower()):
                name.pop()  # "Wall in mm"
            return " ".join(name), unit
    return header, None


def _is_inlet(name: str) -> bool:
    return any(word in name for word in _NOT_IN_INCHES)


def _reads_as_unit(key: str, name: str) -> bool:
    if key in _TEMPERATURE_LETTERS:
        return "temp" in name or name == "t"
    if key == "in":
        return not _is_inlet(name)
    return key not in _ORDINARY_WORDS


def _words(text: str) -> str:
    text = _CAMEL_JOINT.sub(" ", unicodedata.normalize("NFKC", text)).replace("İ", "I").lower()
    text = re.sub(r"\b(\w)\.(\w)\b", r"\1\2", text)  # "O.D." is one word
    return " ".join(_WORD.findall(text))
