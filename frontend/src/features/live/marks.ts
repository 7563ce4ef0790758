import type { Tag } from "./queries";

export type Mark = "bad" | "uncertain" | "implausible" | "stale" | "simulated";

/** What qualifies a tag's latest value. Age counts here too, so that a lost server leaves nothing looking fresh. */
export function marksOf(
  { latest, simulated, stale_after_s = Infinity }: Tag,
  nowMs: number,
): Mark[] {
  const marks: (Mark | false | null)[] = [
    latest && latest.quality !== "good" && latest.quality,
    latest && latest.implausible && "implausible",
    latest && (latest.stale || nowMs - Date.parse(latest.time) > stale_after_s * 1000) && "stale",
    simulated && "simulated",
  ];
  return marks.filter((mark) => typeof mark === "string");
}
