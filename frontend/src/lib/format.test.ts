import { expect, test } from "vitest";

import {
  formatAge,
  formatNumber,
  formatProbability,
  formatReliability,
  formatScientific,
  formatShare,
  formatTime,
} from "./format";

test.each([
  [2.13e-5, "2.1×10⁻⁵"],
  [9.99e-4, "1.0×10⁻³"],
  [4e-12, "4.0×10⁻¹²"],
  [0.034, "3.4 %"],
  [0.99996, "99.9960 %"],
  [0, "0"],
  [null, "–"],
  [NaN, "–"],
])("probability %s reads %s", (value, text) => expect(formatProbability(value)).toBe(text));

test.each([
  [0.25, "75 %"],
  [0.012, "98.8 %"],
  [0.001, "99.90 %"],
  [3.4e-6, "99.99966 %"],
  [1e-12, "> 99.99999 %"],
  [0, "> 99.99999 %"],
  [1, "< 0.01 %"],
])("failure probability %s is a reliability of %s", (value, text) =>
  expect(formatReliability(value)).toBe(text),
);

test("at any size, a probability never reads as zero, nor a reliability as 100 %", () => {
  for (let exponent = -300; exponent < 0; exponent += 0.037) {
    const probability = 10 ** exponent;
    expect(parseFloat(formatProbability(probability))).toBeGreaterThan(0);
    expect(parseFloat(formatNumber(probability, 0))).toBeGreaterThan(0);
    expect(parseFloat(formatReliability(probability).replace(/^[<>] /, ""))).toBeLessThan(100);
  }
});

test("numbers keep two figures, and a bare power of ten drops its 1.0", () => {
  expect([formatNumber(1497.94), formatNumber(0.0432), formatNumber(-0.26)]).toEqual([
    "1,497.9",
    "0.043",
    "-0.26",
  ]);
  expect(formatScientific(1e-3, { bare: true })).toBe("10⁻³");
});

test("a share is 0 % or 100 % only when it is", () => {
  expect([0, 1, 500, 999, 1000].map((part) => formatShare(part, 1000))).toEqual([
    "0 %",
    "< 1 %",
    "50 %",
    "> 99 %",
    "100 %",
  ]);
});

test("times are in UTC", () => {
  expect(formatTime("2026-03-01T23:30:00-07:00")).toBe("2026-03-02 06:30 UTC");
  expect(formatAge("2026-03-01T10:00:00Z", Date.parse("2026-03-01T13:20:00Z"))).toBe("3 h ago");
});
