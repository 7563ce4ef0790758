import { expect, test } from "vitest";

import { describePoint, logRange, type ChartSpec } from "./option";

const rates = (y: (number | null)[]): ChartSpec => ({
  x: { title: "Year", format: (year) => `Year ${year}` },
  y: { title: "Rate", scale: "log" },
  series: [{ name: "Leak", x: y.map((_, year) => year), y }],
  thresholds: [
    { value: 1e-5, label: "Inspect" },
    { value: 1e-3, label: "Repair" },
  ],
});

test.each([
  [[0, 0], 1e-6, 1e-2],
  [[0, 3e-8, 0.4], 1e-8, 1],
  [[0, 1, 1], 1e-6, 1],
  [[1e-200, null, 2e-4], 1e-11, 1e-2],
])("a log axis over %j holds the largest value and both thresholds", (y, min, max) => {
  expect(logRange(rates(y))).toEqual({ min, max });
});

test("the tooltip gives the true value of a point below the axis", () => {
  expect(describePoint(rates([1e-200, 2e-4]), 0)).toEqual(["Year 0", "Leak: 1.0×10⁻²⁰⁰"]);
});
