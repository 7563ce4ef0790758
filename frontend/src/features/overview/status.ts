/** The Overview's words, worked out from the forecast. */
import { when } from "@/lib/forecast";
import { HEALTH_STATES, type Health } from "@/lib/health";
import type { Units } from "@/lib/units";

import type { Overview } from "./queries";

export function lengthsByHealth({ health }: Overview, year: number): Record<Health, number> {
  return {
    repair: health.repair_m[year] ?? 0,
    inspect: health.inspect_m[year] ?? 0,
    nothing: health.nothing_m[year] ?? 0,
    not_assessed: health.not_assessed_m,
  };
}

/** The next year in which more urgent work falls due than any in `year`. */
export function nextDue(
  overview: Overview,
  year: number,
): { work: string; year: number } | undefined {
  const current = lengthsByHealth(overview, year);
  if (current.repair > 0) return undefined;
  for (let later = year + 1; later < overview.health.repair_m.length; later++) {
    const { repair, inspect } = lengthsByHealth(overview, later);
    if (repair > 0) return { work: "repair", year: later };
    if (inspect > 0 && current.inspect === 0) return { work: "inspection", year: later };
  }
  return undefined;
}

export function headline(
  overview: Overview,
  year: number,
  units: Units,
): { health: Health; title: string; detail: string } {
  const lengths = lengthsByHealth(overview, year);
  const length = (health: Health) => units.format(lengths[health], "length_m");
  const time = when(year, overview.as_of);
  const needs = year === 0 ? "needs" : "will need";
  // Pipe that nobody has assessed outranks an all-clear.
  const worst =
    (["repair", "inspect", "not_assessed"] as const).find((health) => lengths[health] > 0) ??
    "nothing";
  const isAssessed = HEALTH_STATES.some(
    (health) => health !== "not_assessed" && lengths[health] > 0,
  );

  if (!isAssessed) {
    const isComputing = overview.stale && !overview.refresh_error;
    return {
      health: "not_assessed",
      title: "Not assessed yet",
      detail: isComputing
        ? "The forecast is being computed."
        : "Its condition is unknown. Click a line to see what is missing.",
    };
  }
  const due = nextDue(overview, year);
  const titles = {
    repair: `${length("repair")} ${needs} repair ${time}`,
    inspect: `${length("inspect")} ${needs} inspection ${time}`,
    not_assessed: `${length("not_assessed")} is not assessed`,
    nothing: `No action needed ${time}`,
  };
  const details = [
    worst === "repair" &&
      lengths.inspect > 0 &&
      `Another ${length("inspect")} ${needs} inspection.`,
    worst === "not_assessed" && `The assessed ${length("nothing")} needs no action ${time}.`,
    worst !== "not_assessed" &&
      lengths.not_assessed > 0 &&
      `${length("not_assessed")} is not assessed.`,
    due && `The first ${due.work} falls due ${when(due.year, overview.as_of)}.`,
    year > 0 && "This assumes that no new work is done until then.",
  ];
  return { health: worst, title: titles[worst], detail: details.filter(Boolean).join(" ") };
}
