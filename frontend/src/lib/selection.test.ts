import { expect, test } from "vitest";

import { changeSelection, readSelection, type Selection } from "./selection";

const read = (query: string) => readSelection(new URLSearchParams(query));
const change = (query: string, next: Partial<Selection>) =>
  changeSelection(new URLSearchParams(query), next).toString();

test("an address gives the selection, with measure 0 as a real place", () => {
  expect(read("network=1&pipeline=7&at=0&year=12")).toEqual({
    network: 1,
    pipeline: 7,
    at: 0,
    year: 12,
  });
  expect(read("pipeline=7&at=-25.5").at).toBe(-25.5);
});

test("nonsense in the address selects nothing", () => {
  expect(read("network=x&pipeline=1.5&at=40&year=-3")).toEqual({ year: 0 });
  expect(read("pipeline=2&at=&year=99")).toEqual({ pipeline: 2, year: 30 });
});

test("a wider choice drops the narrower ones, and keeps the year and other parameters", () => {
  const query = "network=1&pipeline=7&at=50&year=3&tab=x";
  expect(change(query, { network: 2 })).toBe("network=2&year=3&tab=x");
  expect(change(query, { pipeline: 8 })).toBe("network=1&pipeline=8&year=3&tab=x");
  expect(change(query, { year: 0 })).toBe("network=1&pipeline=7&at=50&tab=x");
  expect(change(query, { network: 2, pipeline: 9, at: 1.234 })).toBe(
    "network=2&pipeline=9&at=1.23&year=3&tab=x",
  );
});
