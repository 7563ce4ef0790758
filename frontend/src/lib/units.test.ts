import { expect, test } from "vitest";

import { unitsFor } from "./units";

const [metric, us] = [unitsFor("metric"), unitsFor("us")];

// The factors are those of NIST Special Publication 811.
const CASES = [
  [609.6, "mm", "609.6 mm", "24 in"],
  [9.525, "mm", "9.53 mm", "0.375 in"],
  [6.894757, "MPa", "6.89 MPa", "1,000 psi"],
  [-40, "degC", "-40 °C", "-40 °F"],
  [100, "degC", "100 °C", "212 °F"],
  [16093.44, "measure_m", "16.09 km", "10 mi"],
  [30.48, "m", "30.5 m", "100 ft"],
  [0.254, "mm/y", "0.254 mm/y", "10 mpy"],
  [1e-3, "per_km_year", "1.0×10⁻³ per km-year", "1.6×10⁻³ per mile-year"],
  [50, "ohm.m", "50 Ω·m", "5,000 Ω·cm"],
  [-0.85, "V", "-0.85 V", "-0.85 V"],
] as const;

test.each(CASES)("%s %s reads %s or %s", (value, unit, inMetric, inUs) => {
  expect([metric.format(value, unit), us.format(value, unit)]).toEqual([inMetric, inUs]);
});

test.each(CASES)("%s %s comes back from either system", (value, unit) => {
  for (const units of [metric, us]) {
    expect(units.fromDisplay(units.toDisplay(value, unit), unit)).toBeCloseTo(value, 9);
  }
});

test("a missing value is a dash, not 0 °C or 32 °F", () => {
  expect([metric.format(null, "degC"), us.format(null, "degC")]).toEqual(["–", "–"]);
});
