import { expect, test } from "vitest";

import { toValues, type Property } from "@/components/properties/propertyEntry";
import { unitsFor } from "@/lib/units";

import { parseCoordinates } from "./coordinates";
import { templateCsv } from "./template";

const property = (name: string, label: string, unit: string | null, choices: string[] = []) =>
  ({ name, label, unit, choices: choices.map((value) => ({ value, label: value })) }) as Property;
const CATALOGUE = [
  property("wall_thickness_mm", "Wall thickness", "mm"),
  property("install_year", "Year installed", null),
  property("grade", "Grade", null, ["X52"]),
];

test("a number goes with the unit that stood beside it", () => {
  const entries = { wall_thickness_mm: { text: "0,375" }, install_year: { text: "1992" } };
  expect(toValues(entries, CATALOGUE, unitsFor("us"))).toEqual({
    wall_thickness_mm: "0.375 in",
    install_year: "1992",
  });
  expect(toValues(entries, CATALOGUE, unitsFor("metric"))?.wall_thickness_mm).toBe("0.375 mm");
});

test("a blank keeps a property, and only a mark clears it", () => {
  const entries = { wall_thickness_mm: { text: " " }, grade: { text: "", isCleared: true } };
  expect(toValues(entries, CATALOGUE, unitsFor("metric"))).toEqual({ grade: null });
});

test("nothing is sent while a number is in doubt", () => {
  const entries = { wall_thickness_mm: { text: "9,525" } };
  expect(toValues(entries, CATALOGUE, unitsFor("metric"))).toBeUndefined();
});

test.each([
  ["34.851, -116.85\n35.809 -115.412"],
  ["34,851; -116,85\r\n\r\n35,809\t-115,412\n"],
  ["34.851° N, 116.85° W\n115.412W 35.809N"],
])("coordinates are read from %j", (text) => {
  expect(parseCoordinates(text)).toEqual({
    points: [
      [-116.85, 34.851],
      [-115.412, 35.809],
    ],
  });
});

test.each([
  ["34.8, -116.8\n-115.4, 35.8", /Line 2.*latitude/],
  ["34.8", /Line 1/],
  ["34 51 04 N 116 51 00 W", /Line 1/],
  ["-34.8 S, 116.8 E", /Line 1/],
])("%j is refused", (text, problem) => {
  expect(parseCoordinates(text).problem).toMatch(problem);
});

test("the template keeps a name from being run as a formula", () => {
  const range = { pipeline: 1, pipeline_name: '=A1,"B"', start_m: 0, end_m: 1500.25 };
  const csv = templateCsv([{ ...range, values: { wall_thickness_mm: 9.525 } }], CATALOGUE);
  expect(csv.split("\r\n")).toEqual([
    "\uFEFFPipeline,From [m],To [m],Wall thickness [mm],Year installed,Grade",
    `"'=A1,""B""",0,1500.25,9.525,,`,
    "",
  ]);
});
