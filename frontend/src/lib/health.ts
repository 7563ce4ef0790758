import type { Palette } from "./palette";

/** From the most urgent down. */
export const HEALTH_STATES = ["repair", "inspect", "nothing", "not_assessed"] as const;
export type Health = (typeof HEALTH_STATES)[number];

export const HEALTH_LABELS: Record<Health, string> = {
  repair: "Repair",
  inspect: "Inspect",
  nothing: "No action",
  not_assessed: "Not assessed",
};

/** Each state has its own width and pattern, so that the map reads without colour. */
export const HEALTH_LINES: Record<Health, { width: number; dashes?: [number, number] }> = {
  repair: { width: 8 },
  inspect: { width: 5.5, dashes: [1.5, 0.5] },
  nothing: { width: 2.25 },
  not_assessed: { width: 2, dashes: [1, 1.25] },
};

export function healthColour(health: Health, palette: Palette): string {
  return health === "not_assessed" ? palette.unassessed : palette[health];
}

export function healthTextColour(health: Health, palette: Palette): string {
  return {
    repair: palette.repairText,
    inspect: palette.inspectText,
    nothing: palette.muted,
    not_assessed: palette.unassessedText,
  }[health];
}
