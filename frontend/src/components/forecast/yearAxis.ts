import type { ChartAxis } from "@/components/chart/Chart";
import { when } from "@/lib/forecast";
import { humanize } from "@/lib/format";
import { LAST_FORECAST_YEAR } from "@/lib/selection";

export const YEARS = Array.from({ length: LAST_FORECAST_YEAR + 1 }, (_, year) => year);

export function yearAxis(asOf: string | null): ChartAxis {
  return {
    title: "Years from now",
    min: 0,
    max: LAST_FORECAST_YEAR,
    format: (year) => humanize(when(year, asOf)),
  };
}
