/** The API is metric. This turns its values into the user's units, and typed values back. */
import { formatNumber, formatScientific, MISSING } from "./format";
import { useSession, type Session } from "./session";

/** shown = value × scale + offset. Without `decimals`, it is written as a power of ten. */
interface Display {
  label: string;
  decimals?: number;
  scale?: number;
  offset?: number;
}

const METRES_PER_MILE = 1609.344;
const METRES_PER_FOOT = 0.3048;
const MM_PER_INCH = 25.4;
const KG_PER_POUND = 0.45359237;
const PASCALS_PER_PSI = 6894.757293168;
// A standard cubic metre is taken at 15 °C, and a standard cubic foot at 60 °F.
const SM3_PER_SCF = (METRES_PER_FOOT ** 3 * 288.15 * 1.8) / 519.67;

const shown = (label: string, decimals?: number, scale = 1, offset = 0): Display => ({
  label,
  decimals,
  scale,
  offset,
});

/** By the API's unit symbols. `measure_m` and `length_m` are metres along a route, shown in km or miles. */
const DISPLAYS: Record<string, [metric: Display, us?: Display]> = {
  measure_m: [shown("km", 2, 1e-3), shown("mi", 2, 1 / METRES_PER_MILE)],
  length_m: [shown("km", 1, 1e-3), shown("mi", 1, 1 / METRES_PER_MILE)],
  km: [shown("km", 1), shown("mi", 1, 1000 / METRES_PER_MILE)],
  m: [shown("m", 1), shown("ft", 1, 1 / METRES_PER_FOOT)],
  mm: [shown("mm", 2), shown("in", 3, 1 / MM_PER_INCH)],
  MPa: [shown("MPa", 2), shown("psi", 0, 1e6 / PASCALS_PER_PSI)],
  kPa: [shown("kPa", 1), shown("psi", 2, 1e3 / PASCALS_PER_PSI)],
  degC: [shown("°C", 1), shown("°F", 1, 1.8, 32)],
  "m/s": [shown("m/s", 1), shown("ft/s", 1, 1 / METRES_PER_FOOT)],
  "mm/y": [shown("mm/y", 3), shown("mpy", 1, 1000 / MM_PER_INCH)],
  "Sm3/s": [shown("Sm³/s", 1), shown("MMscf/d", 1, 86_400 / 1e6 / SM3_PER_SCF)],
  "kg/s": [shown("kg/d", 1, 86_400), shown("lb/d", 1, 86_400 / KG_PER_POUND)],
  "ohm.m": [shown("Ω·m", 1), shown("Ω·cm", 0, 100)],
  "1/km": [shown("per km", 2), shown("per mile", 2, METRES_PER_MILE / 1000)],
  per_km_year: [shown("per km-year"), shown("per mile-year", undefined, METRES_PER_MILE / 1000)],
  "mol%": [shown("mol %", 3)],
  ppm: [shown("ppm", 0)],
  y: [shown("years", 1)],
  pH: [shown("", 2)],
  ratio: [shown("", 2)],
  kW: [shown("kW", 0), shown("hp", 0, 1 / 0.745699872)],
  Pa: [shown("Pa", 2)],
  "W/m2K": [shown("W/m²K", 2)],
};

type Value = number | null | undefined;

/** A unit that is not listed is shown as the API gives it, in both systems. */
export function unitsFor(system: Session["unit_system"]) {
  const display = (unit: string): Display => {
    const [metric = shown(unit, 3), us = metric] = Object.hasOwn(DISPLAYS, unit)
      ? (DISPLAYS[unit] ?? [])
      : [];
    return system === "us" ? us : metric;
  };
  const label = (unit: string) => display(unit).label;
  const toDisplay = (value: number, unit: string) => {
    const { scale = 1, offset = 0 } = display(unit);
    return value * scale + offset;
  };
  const fromDisplay = (value: number, unit: string) => {
    const { scale = 1, offset = 0 } = display(unit);
    return (value - offset) / scale;
  };
  /** The number alone, for a column whose header has the unit. */
  const formatValue = (value: Value, unit: string, { padded = false } = {}) => {
    if (value == null || !Number.isFinite(value)) return MISSING;
    const { decimals } = display(unit);
    const converted = toDisplay(value, unit);
    return decimals === undefined
      ? formatScientific(converted)
      : formatNumber(converted, decimals, { padded });
  };
  const format = (value: Value, unit: string) => {
    const text = formatValue(value, unit);
    return text === MISSING ? text : `${text} ${label(unit)}`.trim();
  };
  const formatRange = (from: number, to: number, unit: string) =>
    `${formatValue(from, unit)}–${format(to, unit)}`;
  /** A place along a route, "km 4–6", which cannot be misread as a length. */
  const formatStretch = (startM: number, endM: number) =>
    `${label("measure_m")} ${formatValue(startM, "measure_m")}–${formatValue(endM, "measure_m")}`;
  return { system, formatStretch, label, toDisplay, fromDisplay, formatValue, format, formatRange };
}

export type Units = ReturnType<typeof unitsFor>;

const UNITS = { metric: unitsFor("metric"), us: unitsFor("us") };

export function useUnits(): Units {
  return UNITS[useSession().unit_system];
}
