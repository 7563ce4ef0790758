"""What a tag can measure."""

from dataclasses import dataclass

from pipewarden.formats.units import linear_map


@dataclass(frozen=True)
class Quantity:
    """Values outside the bounds, such as a sentinel of -9999, are kept but stay out of the models."""

    name: str
    label: str
    dimension: str
    unit: str
    minimum: float
    maximum: float
    feeds_forecast: bool = True

    def admits(self, value: float) -> bool:
        return self.minimum <= value <= self.maximum

    def scale_and_offset(self, from_unit: str) -> tuple[float, float]:
        return linear_map(from_unit, self.unit)


QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("pressure", "Pressure", "pressure", "MPa", -0.1, 30),
        Quantity("temperature", "Temperature", "temperature", "degC", -50, 150),
        Quantity("co2", "CO2", "fraction", "mol%", 0, 50),
        Quantity("h2s", "H2S", "fraction", "mol%", 0, 50),
        Quantity("chloride", "Chloride", "concentration", "ppm", 0, 250_000),
        Quantity("sulfate", "Sulfate", "concentration", "ppm", 0, 50_000),
        Quantity("bicarbonate", "Bicarbonate", "concentration", "ppm", 0, 50_000),
        Quantity("velocity", "Gas velocity", "velocity", "m/s", -100, 100),
        Quantity("flow", "Standard flow", "standard_flow", "Sm3/s", -5_000, 5_000),
        Quantity("ph", "pH of the water", "ph", "pH", 0, 14),
        Quantity("sand", "Sand", "mass_flow", "kg/s", 0, 1),
        Quantity("wall_thickness", "Wall thickness", "length", "mm", 0.1, 120),
        Quantity("corrosion_rate", "Corrosion rate", "corrosion_rate", "mm/y", -1, 100),
        Quantity("other_pressure", "Other pressure", "pressure", "MPa", -0.1, 1_000, feeds_forecast=False),
        Quantity(
            "other_temperature", "Other temperature", "temperature", "degC", -273, 2_000, feeds_forecast=False
        ),
    )
}
