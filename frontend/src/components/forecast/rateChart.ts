import type { Schemas } from "@/api/client";
import type { ChartSpec } from "@/components/chart/Chart";
import type { Palette } from "@/lib/palette";
import type { Units } from "@/lib/units";

/** The axis and the two thresholds of every chart of the failure rate. */
export function rateAxis(run: Schemas["Run"], units: Units, palette: Palette) {
  const shown = (rate: number) => units.toDisplay(rate, "per_km_year");
  return {
    y: { title: units.label("per_km_year"), scale: "log" },
    thresholds: [
      { label: "Repair", value: shown(run.repair_per_km_year), colour: palette.repairText },
      { label: "Inspect", value: shown(run.inspect_per_km_year), colour: palette.inspectText },
    ],
  } satisfies Partial<ChartSpec>;
}

export function depthAxis(title: string, units: Units) {
  const format = (depth: number) => units.format(units.fromDisplay(depth, "mm"), "mm");
  return { title: `${title} (${units.label("mm")})`, min: 0, format };
}
