import { expect, test } from "vitest";

import { rankSwings } from "./swings";

const input = (name: string, lower: number | null, higher: number) => ({
  name,
  label: name,
  step: "",
  origin: "assumed" as const,
  lower_rate_per_km_year: lower === null ? null : [lower],
  higher_rate_per_km_year: [higher],
});

test("inputs rank by decades, whichever way they act, and idle ones go", () => {
  const sensitivities = [
    input("idle", 1e-5, 1e-5),
    input("capped", null, 1e-4),
    input("wall", 1e-3, 1e-6),
  ];
  const ranked = rankSwings({ rate_per_km_year: [1e-5], sensitivities }, 0);
  expect(
    ranked.map(({ name, down, up }) => [name, Math.abs(Math.round(down)), Math.round(up)]),
  ).toEqual([
    ["wall", 1, 2],
    ["capped", 0, 1],
  ]);
});
