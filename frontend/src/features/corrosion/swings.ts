import type { Schemas } from "@/api/client";

// Far below any threshold. Without it, a change between two negligible rates would lead the list.
const NEGLIGIBLE_RATE = 1e-12;

/** The inputs that change the rate in a year, with the decades by which they can lower and raise it. */
export function rankSwings(
  explanation: Pick<Schemas["Explanation"], "rate_per_km_year" | "sensitivities">,
  year: number,
) {
  const rate = explanation.rate_per_km_year[year] ?? 0;
  const decades = (moved = rate) =>
    Math.log10((moved + NEGLIGIBLE_RATE) / (rate + NEGLIGIBLE_RATE));
  return explanation.sensitivities
    .map((input) => {
      const [lower, higher] = [
        input.lower_rate_per_km_year?.[year],
        input.higher_rate_per_km_year?.[year],
      ];
      const moves = [0, decades(lower), decades(higher)];
      return { ...input, lower, higher, down: -Math.min(...moves), up: Math.max(...moves) };
    })
    .filter(({ down, up }) => down + up > 0.002)
    .toSorted((a, b) => b.down + b.up - a.down - a.up);
}
