"""Rows of operating conditions, turned into what each internal mechanism sees and does."""

from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter

import numpy as np

from pipewarden.engine import corrosion, gas
from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.corrosion import Conditions
from pipewarden.engine.prognosis._parameters import ModelParameters
from pipewarden.engine.prognosis._results import Mechanism, WallConditions
from pipewarden.engine.prognosis._scenario import Columns
from pipewarden.engine.prognosis._timeline import Timeline

_FIELDS = [field.name for field in fields(Conditions)]
_WATER_KG_M3 = 1000
_SLOWEST_LIQUID_M_S = 0.01  # convection stirs even a standing pool


def as_columns(rows: Sequence[Conditions]) -> Columns:
    """A pH that is not known becomes NaN."""
    table = np.array(list(map(attrgetter(*_FIELDS), rows)), dtype=float)
    return dict(zip(_FIELDS, table.T, strict=True)) | {"ph_shift": np.zeros(len(rows))}


class Wall:
    def __init__(
        self,
        columns: Columns,
        bore_m: Array | float,
        bend_radius_diameters: float | None,
        parameters: ModelParameters,
    ) -> None:
        self._parameters = parameters
        self.wetting = columns["wetting_fraction"]
        temperature_c, velocity_m_s = columns["temperature_c"], columns["gas_velocity_m_s"]
        absolute_bar = 10 * (columns["pressure_mpa"] + gas.ATMOSPHERE_MPA)
        co2_bar = absolute_bar * columns["co2_mol_percent"] / 100
        h2s_bar = absolute_bar * columns["h2s_mol_percent"] / 100
        density = gas.density_kg_m3(
            absolute_mpa=absolute_bar / 10, temperature_c=temperature_c, gravity=columns["gas_gravity"]
        )
        self.shear_pa = gas.wall_shear_pa(density_kg_m3=density, velocity_m_s=velocity_m_s, bore_m=bore_m)
        # A film dragged by the gas moves where the two have the same dynamic pressure.
        dragged_m_s = (
            parameters.uniform.liquid_velocity_factor * velocity_m_s * np.sqrt(density / _WATER_KG_M3)
        )
        self.liquid_m_s = np.maximum(dragged_m_s, _SLOWEST_LIQUID_M_S)
        ph = columns["ph"]
        if np.isnan(ph).any():
            natural = corrosion.water_ph(
                temperature_c=temperature_c,
                absolute_bar=absolute_bar,
                co2_bar=co2_bar,
                h2s_bar=h2s_bar,
                bicarbonate_ppm=columns["bicarbonate_ppm"],
            )
            ph = np.where(np.isnan(ph), natural, ph)
        self.ph = np.clip(ph + columns["ph_shift"], 0, 14)

        self._steel = corrosion.WetSteel(
            temperature_c=temperature_c,
            co2_bar=co2_bar,
            h2s_bar=h2s_bar,
            ph=self.ph,
            liquid_velocity_m_s=self.liquid_m_s,
            bore_m=bore_m,
        )
        self._pit = corrosion.PitEnvironment(
            absolute_bar=absolute_bar,
            co2_bar=co2_bar,
            h2s_bar=h2s_bar,
            wall_shear_pa=self.shear_pa,
            **_same_named(corrosion.PitEnvironment, columns),
        )
        self._habitat = corrosion.Habitat(
            liquid_velocity_m_s=self.liquid_m_s, **_same_named(corrosion.Habitat, columns | {"ph": self.ph})
        )
        self._sand = corrosion.SandFlow(
            sand_kg_s=columns["sand_kg_s"],
            velocity_m_s=velocity_m_s,
            density_kg_m3=density,
            bore_m=bore_m,
            bend_radius_diameters=bend_radius_diameters,
        )

    def growth_mm(self, life: Timeline) -> dict[Mechanism, Array]:
        """By row and slice: what the slice would add, had the row's conditions always held."""
        parameters = self._parameters
        ages = np.concatenate([life.start_ages, life.end_ages])

        def added(at_ages: Array) -> Array:
            start, end = np.split(at_ages, 2, axis=-1)
            return floats(end - start)

        if parameters.uniform.model == "norsok":
            uniform = np.outer(corrosion.norsok_rate_mm_per_year(**self._norsok_inputs()), life.durations)
        else:
            uniform = added(corrosion.two_stage_loss_mm(self._steel, ages, parameters=parameters.uniform))
        pitting = np.outer(
            corrosion.internal_pit_rate_mm_per_year(self._pit, parameters=parameters.internal_pitting),
            added(corrosion.internal_pit_years(ages, parameters=parameters.internal_pitting)),
        )
        # Pigging's two credits describe one effect, so only the larger counts.
        pigged = corrosion.microbial_pigging_effect(life.piggings_per_year, parameters=parameters.microbial)
        microbial = np.outer(
            corrosion.microbial_rate_mm_per_year(self._habitat, parameters=parameters.microbial),
            life.durations
            * np.minimum(np.maximum(pigged, parameters.work.lowest_exposure), life.internal_exposure),
        )
        erosion = corrosion.erosion_rate_mm_per_year(self._sand, parameters=parameters.erosion)
        wet = self.wetting[:, None]
        return {
            Mechanism.UNIFORM: wet * life.internal_exposure * uniform,
            Mechanism.PITTING: wet * life.internal_exposure * pitting,
            Mechanism.MICROBIAL: wet * microbial,
            Mechanism.EROSION: np.outer(erosion, life.durations),  # sand cuts a dry wall too
        }

    def conditions(self, row: int) -> WallConditions:
        shear_pa, liquid_m_s, ph = (float(each[row]) for each in (self.shear_pa, self.liquid_m_s, self.ph))
        return WallConditions(wall_shear_pa=shear_pa, liquid_velocity_m_s=liquid_m_s, ph=ph)

    def flags(self, rows: slice) -> list[str]:
        def of_rows(inputs: object) -> dict[str, Array]:
            return {name: v[rows] if isinstance(v, np.ndarray) else v for name, v in vars(inputs).items()}

        steel = of_rows(self._steel)
        if self._parameters.uniform.model == "norsok":
            norsok = {name: values[rows] for name, values in self._norsok_inputs().items()}
            uniform = corrosion.norsok_flags(h2s_bar=steel["h2s_bar"], **norsok)
        else:
            uniform = corrosion.two_stage_flags(corrosion.WetSteel(**steel))
        return [
            *uniform,
            *corrosion.internal_pitting_flags(corrosion.PitEnvironment(**of_rows(self._pit))),
            *corrosion.microbial_flags(corrosion.Habitat(**of_rows(self._habitat))),
            *corrosion.erosion_flags(corrosion.SandFlow(**of_rows(self._sand))),  # type: ignore[arg-type]
        ]

    def _norsok_inputs(self) -> dict[str, Array]:
        temperature_c = floats(self._pit.temperature_c)
        fugacity_bar = corrosion.co2_fugacity_bar(
            temperature_c=temperature_c, absolute_bar=self._pit.absolute_bar, co2_bar=self._pit.co2_bar
        )
        return {
            "temperature_c": temperature_c,
            "co2_fugacity_bar": fugacity_bar,
            "ph": self.ph,
            "wall_shear_pa": self.shear_pa,
        }


def _same_named(inputs: type, columns: Columns) -> Columns:
    return {name: columns[name] for name in inputs.__annotations__ if name in columns}
