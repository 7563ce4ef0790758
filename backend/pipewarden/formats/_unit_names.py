"""The units on offer: what each means to pint, and how people spell it."""

import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    definition: str
    spellings: str = ""
    absolute: bool = False


def _pressures() -> dict[str, Unit]:
    units = {
        "MPa": Unit("megapascal", "megapascal megapascals n/mm2"),
        "kPa": Unit("kilopascal", "kilopascal kilopascals"),
        "Pa": Unit("pascal", "pascal pascals n/m2"),
        "bar": Unit("bar", "bars"),
        "psi": Unit("psi", "lb/in2 lbf/in2 lbs/in2 pounds/squareinch"),
        "ksi": Unit("ksi", "kpsi"),
        "kgf/cm2": Unit("force_kilogram / centimeter ** 2", "kg/cm2 kg/cm2g kgf/cm2g"),
    }
    for base in ("bar", "psi", "kPa", "MPa"):
        units[f"{base}g"] = Unit(units[base].definition, f"{base}gauge {base}gage")
        units[f"{base}a"] = Unit(units[base].definition, f"{base}abs {base}absolute", absolute=True)
    return units


# A standard cubic metre is taken at 15 °C and a standard cubic foot at 60 °F, both at one atmosphere.
_MILLION_SCF = "1000000 * foot ** 3 * 288.15 * 1.8 / 519.67"

DEFINITIONS: dict[str, dict[str, Unit]] = {
    "length": {
        "m": Unit("meter", "meter meters metre metres mtr м"),
        "km": Unit("kilometer", "kms kilometer kilometers kilometre kilometres км"),
        "mm": Unit("millimeter", "millimeter millimeters millimetre millimetres мм"),
        "cm": Unit("centimeter", "centimeter centimeters centimetre centimetres"),
        "in": Unit("inch", "inch inches ins \" '' ” “"),
        "ft": Unit("foot", "foot feet ' ’ ′"),
        "mi": Unit("mile", "mile miles"),
        "mil": Unit("thou", "mils thou"),  # pint's own "mil" is an angle
    },
    "pressure": _pressures(),
    "temperature": {
        "degC": Unit("degC", "c celsius degcelsius centigrade oc"),
        "degF": Unit("degF", "f fahrenheit degfahrenheit of"),
        "K": Unit("kelvin", "kelvin kelvins degk"),
    },
    "velocity": {
        "m/s": Unit("meter / second", "mps meter/s meters/s metre/s metres/s"),
        "ft/s": Unit("foot / second", "fps foot/s feet/s"),
    },
    "concentration": {
        "ppm": Unit("milligram / liter", "ppmw wppm mg/kg parts/million"),
        "mg/L": Unit("milligram / liter", "mg/liter mg/litre g/m3 mg/dm3"),
        "g/L": Unit("gram / liter", "g/liter g/litre"),
    },
    "fraction": {
        "%": Unit("percent", "percent pct"),
        "mol%": Unit("percent", "mole% %mol molpct molpercent molepercent vol% %vol"),
        "ppmv": Unit("ppm", "ppm vppm ppmmol"),
        "fraction": Unit("dimensionless", "frac mol/mol molefraction"),
    },
    "voltage": {"V": Unit("volt", "volt volts"), "mV": Unit("millivolt", "millivolt millivolts")},
    "resistivity": {
        "ohm.m": Unit("ohm * meter", "ohmmeter ohmmetre ohmmeters ohmmetres ohmsm"),
        "ohm.cm": Unit("ohm * centimeter", "ohmcentimeter ohmcentimetre ohmscm"),
    },
    "duration": {"y": Unit("year", "yr yrs year years a")},
    "density": {
        "kg/m3": Unit("kilogram / meter ** 3"),
        "g/mL": Unit("gram / milliliter", "g/cm3 g/cc kg/l"),
    },
    "standard_flow": {
        "Sm3/s": Unit("meter ** 3 / second"),
        "Sm3/h": Unit("meter ** 3 / hour", "scmh scm/h"),
        "Sm3/d": Unit("meter ** 3 / day", "scmd scm/d"),
        "MSm3/d": Unit("1000000 * meter ** 3 / day", "mmscmd mmscm/d mmsm3/d millionsm3/d"),
        "MMscf/d": Unit(f"{_MILLION_SCF} / day", "mmscfd mmcfd mmcf/d"),
    },
    "mass_flow": {
        "kg/s": Unit("kilogram / second"),
        "g/s": Unit("gram / second"),
        "kg/d": Unit("kilogram / day"),
    },
    "corrosion_rate": {
        "mm/y": Unit("millimeter / year", "mm/a mmpy"),
        "mpy": Unit("thou / year", "mil/y mils/y"),
    },
    "heat_transfer": {
        "W/m2K": Unit("watt / meter ** 2 / kelvin", "w/m2/k w/m2degc"),
        "Btu/h.ft2.F": Unit("Btu / hour / foot ** 2 / degree_Rankine", "btu/hrft2f btu/hrft2degf"),
    },
    "ratio": {"ratio": Unit("dimensionless")},
    "ph": {"pH": Unit("dimensionless", "phunits")},
}

_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"(?<=[\s_])per(?=[\s_])(?!.cent)", "/"),
        (r"[\s._\-·⋅*^()\[\]]", ""),
        (r"°|degrees?", "deg"),
        ("ω", "ohm"),
        ("′′", '"'),
        (r"/(sec|second)$", "/s"),
        (r"/(hr|hour)$", "/h"),
        (r"/day$", "/d"),
        (r"/(yr|year)$", "/y"),
    ]
]


def spelling_key(text: str) -> str:
    """What is left of a unit's name once case, spacing and punctuation are set aside."""
    key = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).lower()
    for pattern, replacement in _REWRITES:
        key = pattern.sub(replacement, key)
    return key


SPELLINGS: dict[str, dict[str, str]] = {
    dimension: {
        spelling_key(spelling): symbol
        for symbol, unit in units.items()
        for spelling in (symbol, *unit.spellings.split())
    }
    for dimension, units in DEFINITIONS.items()
}
_ALL_KEYS = frozenset(key for keys in SPELLINGS.values() for key in keys)


def is_unit(text: str) -> bool:
    return spelling_key(text) in _ALL_KEYS
