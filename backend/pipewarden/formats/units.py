"""Units of measure: their spellings, conversions between them, and quantities as people type them.

A plain pressure unit (MPa, psi, bar) means gauge pressure.
"""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache
from types import MappingProxyType
from typing import Any

from ._headers import split_header
from ._numbers import parse_number
from ._unit_names import DEFINITIONS, SPELLINGS, spelling_key
from .errors import FormatError
from .wording import quoted

__all__ = ["UNITS", "convert", "linear_map", "parse_number", "parse_quantity", "parse_unit", "split_header"]

UNITS: Mapping[str, tuple[str, ...]] = MappingProxyType(
    {dimension: tuple(units) for dimension, units in DEFINITIONS.items()}
)

_DIMENSION_OF = {symbol: dimension for dimension, symbols in UNITS.items() for symbol in symbols}
_ATMOSPHERE_PA = 101_325
_LONGEST_QUANTITY = 100
# Values in these units run to thousands and never carry three decimals, so "1,440 psi" is not in doubt.
_COMMA_MEANS_THOUSANDS = frozenset({"psi", "psig", "psia"})

_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ -]+)?(\d+) ?[/⁄] ?(\d+)(?![\d.,])[ -]*(.*)")
_DECIMAL = re.compile(r"([+\-−–]?[.,]?\d(?:[\d.,]|[ '’](?=\d))*(?:[eE][+-]?\d+)?)(?: |-(?=[a-zA-Z]))?(.*)")


@lru_cache(maxsize=1024)
def parse_unit(text: str, dimension: str) -> str:
    """The symbol in `UNITS[dimension]` for an ordinary spelling such as "inches", "°C" or "PSI"."""
    symbol = SPELLINGS[dimension].get(spelling_key(text))
    if symbol is None:
        raise FormatError(
            f"{quoted(text)} is not a unit of {dimension.replace('_', ' ')}; "
            f"use one of {', '.join(UNITS[dimension])}."
        )
    return symbol


@cache
def linear_map(from_unit: str, to_unit: str) -> tuple[float, float]:
    """The scale and offset that convert between two symbols of `UNITS`: `value * scale + offset`."""
    for symbol in (from_unit, to_unit):
        if symbol not in _DIMENSION_OF:
            raise FormatError(f"{quoted(symbol)} is not a known unit symbol; choose one of those offered.")
    if _DIMENSION_OF[from_unit] != _DIMENSION_OF[to_unit]:
        raise FormatError(
            f"{from_unit} cannot be converted to {to_unit}; "
            f"use one of {', '.join(UNITS[_DIMENSION_OF[to_unit]])}."
        )
    if from_unit == to_unit:
        return 1.0, 0.0
    from_scale, from_zero = _in_base_units(from_unit)
    to_scale, to_zero = _in_base_units(to_unit)
    return float(from_scale / to_scale), float((from_zero - to_zero) / to_scale)


def convert(value: float, from_unit: str, to_unit: str) -> float:
    """Convert between two symbols of `UNITS`."""
    scale, offset = linear_map(from_unit, to_unit)
    if from_unit == to_unit:
        return float(value)
    # Dropping the last bit's noise makes 24 in equal 609.6 mm, so equal pipes compare equal.
    return float(f"{value * scale + offset:.15g}")


def parse_quantity(
    value: str | float, *, dimension: str, to_unit: str, default_unit: str | None, decimal: str | None = None
) -> float:
    """Read "24in", "610 mm", '3/8"', "12 3/4 in" or "1,440 psi", and give it in `to_unit`.

    A bare number is in `default_unit`. "9,525 mm" could be either of two numbers, and raises
    `NeedsAnswer` unless `decimal` is given.
    """
    number, unit_text = _split_quantity(value) if isinstance(value, str) else (parse_number(value), "")
    unit_text = unit_text or default_unit or ""
    if not unit_text:
        raise FormatError(f"{quoted(value)} has no unit; add one of {', '.join(UNITS[dimension])}.")
    unit = parse_unit(unit_text, dimension)
    if (
        isinstance(number, str)
        and unit in _COMMA_MEANS_THOUSANDS
        and re.fullmatch(r"[1-9]\d{0,2},\d{3}", number)
    ):
        decimal = decimal or "."
    return parse_number(convert(parse_number(number, decimal=decimal), unit, to_unit))


def _split_quantity(value: str) -> tuple[str | float, str]:
    text = " ".join(value.split())
    if len(text) <= _LONGEST_QUANTITY:
        text = _VULGAR_FRACTION.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text).strip()
        if fraction := _FRACTION.fullmatch(text):
            sign, whole, numerator, denominator, unit = fraction.groups()
            # "123/4" is more likely 12 3/4 without its space than 30.75.
            if int(numerator) < int(denominator):
                size = int(whole or 0) + int(numerator) / int(denominator)
                return -size if sign == "-" else size, unit
        elif number := _DECIMAL.fullmatch(text):
            return number[1], number[2]
    raise FormatError(f"{quoted(value)} is not a number with a unit; write it like 610 mm or 12 3/4 in.")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)


@cache
def _in_base_units(symbol: str) -> tuple[Fraction, Fraction]:
    """The exact size of one unit, and where its zero lies, in SI base units."""
    dimension, registry = _DIMENSION_OF[symbol], _registry()
    unit = DEFINITIONS[dimension][symbol]
    one = registry.Quantity(registry.parse_expression(unit.definition))
    zero = Fraction(registry.Quantity(Fraction(0), one.units).to_base_units().magnitude)
    scale = Fraction(one.to_base_units().magnitude) - zero
    if dimension == "pressure" and not unit.absolute:
        zero += _ATMOSPHERE_PA
    return scale, zero
