/** One segment's forecast, and the words for it. */
import { useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";

import { formatCount } from "./format";
import type { Units } from "./units";

export type Segment = Schemas["SegmentDetail"];
export type Forecast = Schemas["Forecast"];

export function useSegment(
  pipeline: number | undefined,
  at: number | undefined,
  version: string,
  whatIf?: number,
) {
  return useQuery({
    queryKey: ["segment", pipeline, at, whatIf, version],
    enabled: pipeline !== undefined && at !== undefined,
    queryFn: ({ signal }) => {
      const params = { path: { id: pipeline ?? 0 }, query: { at: at ?? 0, what_if: whatIf } };
      return unwrap(api.GET("/api/v1/pipelines/{id}/forecast/", { params, signal }));
    },
    // A newer result replaces the old one in place, but one place never stands in for another.
    placeholderData: (previous, query) =>
      query &&
      query.queryKey[1] === pipeline &&
      query.queryKey[2] === at &&
      query.queryKey[3] === whatIf
        ? previous
        : undefined,
  });
}

export function calendarYear(asOf: string, year: number): number {
  return Number(asOf.slice(0, 4)) + year;
}

/** "now", or "in 5 years (2031)". */
export function when(year: number, asOf: string | null): string {
  if (year === 0) return "now";
  return `in ${formatCount(year, "year")}${asOf ? ` (${calendarYear(asOf, year)})` : ""}`;
}

/** Why a segment has its action: its rate against the thresholds, and what drives the rate. */
export function explainAction(forecast: Forecast, year: number, units: Units): string {
  const at = (curve: number[]) => curve[year] ?? NaN;
  const rate = (value: number) => units.formatValue(value, "per_km_year");
  const { inspect_per_km_year: inspect, repair_per_km_year: repair } = forecast.run;
  const action = forecast.actions[year] ?? "nothing";
  // Rounded alike, a rate and its threshold would seem to contradict the verdict.
  const just = (threshold: number) =>
    rate(threshold) === rate(at(forecast.rate_per_km_year)) ? "just " : "";
  const verdict = {
    repair: `${just(repair)}above the repair threshold of ${rate(repair)}`,
    inspect: just(repair)
      ? `just below the repair threshold of ${rate(repair)}`
      : `${just(inspect)}above the inspection threshold of ${rate(inspect)}`,
    nothing: `${just(inspect)}below the inspection threshold of ${rate(inspect)}`,
  }[action];
  const sentences = [
    `The failure rate is ${units.format(at(forecast.rate_per_km_year), "per_km_year")}, ${verdict}.`,
  ];
  if (action !== "nothing") {
    const side =
      at(forecast.internal_rate_per_km_year) > at(forecast.external_rate_per_km_year)
        ? "internal"
        : "external";
    const isBurst = at(forecast.burst_rate_per_km_year) > at(forecast.leak_rate_per_km_year);
    sentences.push(
      `Most of it is ${side} corrosion, and ${isBurst ? "a burst is likelier than a leak" : "a leak is likelier than a burst"}.`,
    );
  }
  const place = forecast.sites.find(
    (site) => at(site.forecast?.annual_probability ?? []) > at(forecast.rate_per_km_year) / 2,
  );
  if (place && action !== "nothing")
    sentences.push(`The cause is a measured place: ${place.name}.`);
  const next = forecast.actions.findIndex(
    (later, index) =>
      index > year && action !== "repair" && later !== action && later !== "nothing",
  );
  if (next >= 0) {
    sentences.push(
      `${forecast.actions[next] === "repair" ? "Repair" : "Inspection"} falls due ${when(next, forecast.run.as_of)}.`,
    );
  }
  return sentences.join(" ");
}

export const TARGET_LABELS: Record<Schemas["TargetEnum"], string> = {
  general_wall: "The general wall, inside",
  internal_defect: "An internal defect",
  external_defect: "An external defect",
};
