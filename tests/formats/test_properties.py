import pytest

from pipewarden.formats.errors import FormatError
from pipewarden.formats.properties import GRADE_SMYS_MPA, PROPERTIES


@pytest.mark.parametrize(
    ("name", "spellings", "stored"),
    [
        (
            "grade",
            ["X52", "x-52", "API 5L X52", "API 5L Gr. X52 PSL2", "L360NB", "L360/X52", 52.0, 52000],
            "X52",
        ),
        ("grade", ["B", "Grade B", "Gr B", "L245"], "B"),
        ("class_location", [3, 3.0, "Class 3", "III"], "3"),
        ("coating", ["FBE", "Fusion Bonded Epoxy"], "fbe"),
        ("soil", ["gravel", "GRAVEL"], "gravel"),
        ("install_year", [1987, 1987.0, "1987", "1987-06-30", "30/06/1987", "30 Jun 1987", "19870630"], 1987),
        ("outside_diameter_mm", [609.6, "24in", '24"', "2 ft"], 609.6),
        ("pipe_to_soil_potential_v", ["-850 mV", -0.85], -0.85),
    ],
)
def test_ordinary_spellings_give_one_value(name, spellings, stored):
    assert [PROPERTIES[name].parse(spelling) for spelling in spellings] == [stored] * len(spellings)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("maop_mpa", 1000, "1000 MPa is outside"),
        ("pipe_to_soil_potential_v", 0.85, "outside -2.5 to 0"),
        ("install_year", 87, "from 1880"),
        ("install_year", 9999, "from 1880"),
        ("install_year", "1950-1970", "1950-1970"),
        ("grade", "X42/X52", "not known"),
    ],
)
def test_an_impossible_value_is_refused(name, value, cause):
    with pytest.raises(FormatError, match=cause):
        PROPERTIES[name].parse(value)


def test_a_grade_gives_its_yield_strength():
    assert GRADE_SMYS_MPA["X65"] == pytest.approx(448, abs=0.5)  # Chalgham (2020), Table 5
