"""Conversion factors are those of NIST Special Publication 811, appendix B."""

import itertools
import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipewarden.formats.errors import FormatError, NeedsAnswer
from pipewarden.formats.units import (
    UNITS,
    convert,
    linear_map,
    parse_number,
    parse_quantity,
    parse_unit,
    split_header,
)

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("value", "from_unit", "expected", "to_unit"),
    [
        (1, "mi", 1609.344, "m"),
        (1, "ft", 30.48, "cm"),
        (375, "mil", 9.525, "mm"),
        (1, "psi", 6.894757, "kPa"),
        (1, "ksi", 6.894757, "MPa"),
        (1, "kgf/cm2", 98066.5, "Pa"),
        (0, "barg", 1.01325, "bara"),
        (0, "MPa", 14.69595, "psia"),
        (1, "MPaa", 898.675, "kPag"),
        (70, "bar", 7, "MPag"),
        (212, "degF", 100, "degC"),
        (-40, "degC", -40, "degF"),
        (32, "degF", 273.15, "K"),
        (10, "ft/s", 3.048, "m/s"),
        (2, "g/L", 2000, "ppm"),
        (1, "mol%", 10000, "ppmv"),
        (5, "%", 0.05, "fraction"),
        (-850, "mV", -0.85, "V"),
        (5000, "ohm.cm", 50, "ohm.m"),
        (1.3, "g/mL", 1300, "kg/m3"),
        (8.64, "MSm3/d", 100, "Sm3/s"),
        (1, "Sm3/h", 24, "Sm3/d"),
        (1, "MMscf/d", 28316.85 * 288.15 / 288.70556, "Sm3/d"),
        (1, "g/s", 86.4, "kg/d"),
        (10, "mpy", 0.254, "mm/y"),
    ],
)
def test_conversions(value, from_unit, expected, to_unit):
    assert convert(value, from_unit, to_unit) == pytest.approx(expected, rel=1e-6)


def test_every_pair_of_a_dimension_converts_there_and_back():
    for dimension, symbols in UNITS.items():
        for one, other in itertools.product(symbols, repeat=2):
            assert parse_unit(one, dimension) == one
            assert convert(convert(12.5, one, other), other, one) == pytest.approx(12.5)


@pytest.mark.parametrize("pair", [("m", "psi"), ("g/L", "kg/m3"), ("pH", "%"), ("2**9**9", "m")])
def test_unlike_units_do_not_convert(pair):
    with pytest.raises(FormatError):
        linear_map(*pair)


@pytest.mark.parametrize(
    ("dimension", "symbol", "spellings"),
    [
        ("length", "in", ["inches", '"', "in.", "IN", "″", "”"]),
        ("length", "ft", ["feet", "ft.", "'"]),
        ("temperature", "degC", ["°C", "ºC", "℃", "deg C", "C", "degrees Celsius"]),
        ("pressure", "psia", ["PSIA", "psi (abs)", "psi(a)"]),
        ("pressure", "MPa", ["MPA", "N/mm²"]),
        ("resistivity", "ohm.cm", ["Ω·cm", "Ohm-cm"]),
        ("corrosion_rate", "mpy", ["mils per year", "mil/yr"]),
        ("fraction", "ppmv", ["ppm"]),
    ],
)
def test_spellings(dimension, symbol, spellings):
    assert {parse_unit(text, dimension) for text in spellings} == {symbol}


@pytest.mark.parametrize("text", ["m3/h", "Nm3/h", "Mscf/d"])
def test_other_gas_volumes_are_not_taken_for_standard_ones(text):
    with pytest.raises(FormatError, match="not a unit of standard flow"):
        parse_unit(text, "standard_flow")


def millimetres(value, default_unit="in", **options):
    return parse_quantity(value, dimension="length", to_unit="mm", default_unit=default_unit, **options)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("24in", 609.6),
        ("24-inch", 609.6),
        (24.0, 609.6),
        (" 610\u00a0mm ", 610),
        ('3/8"', 9.525),
        (".375", 9.525),
        ("12 3/4 in", 323.85),
        ("12-3/4", 323.85),
        ("12¾″", 323.85),
        ("9,5 mm", 9.5),
        ("1 200 mm", 1200),
        ("1e3mm", 1000),
    ],
)
def test_quantities(value, expected):
    assert millimetres(value) == expected


@pytest.mark.parametrize(
    "value",
    [
        "",
        "in",
        "nan",
        "1e999 mm",
        "1e308 mi",
        math.inf,
        True,
        None,
        "3/0",
        "123/4",
        "24 psi",
        "24-30",
        "5'6\"",
    ],
)
def test_bad_quantities(value):
    with pytest.raises(FormatError):
        millimetres(value)


def test_a_bare_number_needs_a_default_unit():
    with pytest.raises(FormatError, match="has no unit"):
        millimetres("24", default_unit=None)


def test_a_lone_comma_is_settled_only_for_psi():
    assert parse_quantity("1,440 psi", dimension="pressure", to_unit="psi", default_unit=None) == 1440
    assert millimetres("9,525 mm", decimal=",") == 9.525
    with pytest.raises(NeedsAnswer, match=r"9525 or 9\.525") as raised:
        millimetres("9,525 mm")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.option, copy.choices) == (str(raised.value), "decimal", (".", ","))


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("1.234", None, 1.234),
        ("1.234", ",", 1234),
        ("0,375", None, 0.375),
        ("−5", None, -5),
        ("1'234.5", None, 1234.5),
    ],
)
def test_numbers(text, decimal, expected):
    assert parse_number(text, decimal=decimal) == expected


@pytest.mark.parametrize(
    ("text", "decimal"), [("1,5", "."), ("1_000", None), ("1,2,3", None), ("12 34", None)]
)
def test_bad_numbers(text, decimal):
    with pytest.raises(FormatError):
        parse_number(text, decimal=decimal)


@seeded
@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "\u202f,", "'."]))
def test_any_convention_gives_the_same_number(hundredths, marks):
    assert parse_number(f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))) == hundredths / 100


@seeded
@given(st.text("0123456789.,/ -+einm\"'½²", max_size=12))
def test_any_text_gives_a_finite_number_or_a_format_error(text):
    try:
        value = millimetres(text)
    except FormatError:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Wall Thk.\n[in]", ("wall thk", "in")),
        ("DIAM_MM", ("diam", "mm")),
        ("MAOP (psig)", ("maop", "psig")),
        ("MAOP (bar(a))", ("maop", "bar(a)")),
        ("MAOP psi (a)", ("maop", "psi (a)")),
        ("Pressure (psi) (abs)", ("pressure", "psi (abs)")),
        ("MAOP_kPa", ("maop", "kpa")),
        ("Pipe Diameter (O.D.) \n[in.]", ("pipe diameter od", "in.")),
        ("Diameter (OD)", ("diameter od", None)),
        ("Length (furlongs)", ("length", "furlongs")),
        ("Wall in mm", ("wall", "mm")),
        ("wallThicknessMm", ("wall thickness", "mm")),
        ("chloride_mg_l", ("chloride", "mg/l")),
        ("Depth%", ("depth", "%")),
        ("TEMP_F", ("temp", "f")),
        ("Pressure in", ("pressure in", None)),
        ("INSTALL_YEAR", ("install year", None)),
        ("Soil pH", ("soil ph", None)),
        ("km", ("km", None)),
    ],
)
def test_headers(header, expected):
    assert split_header(header) == expected


@pytest.mark.parametrize(
    ("header", "expected"),
    [("Diameter (inner)", ("diameter inner", None)), ("Wall (in 2019) mm", ("wall in 2019", "mm"))],
)
def test_words_in_brackets_stay_in_the_name(header, expected):
    assert split_header(header) == expected
