import type { Schemas } from "@/api/client";
import { formatNumber, MISSING } from "@/lib/format";

export type Response = Schemas["ResponseEnum"];

export const RESPONSES: Record<Response, string> = {
  immediate: "Immediate",
  scheduled: "Scheduled",
  not_assessed: "Not assessed",
  monitored: "Monitored",
  repaired: "Repaired",
};

export function formatClock(degrees: number | null): string {
  if (degrees === null) return MISSING;
  const minutes = Math.round(2 * degrees) % 720;
  return `${Math.floor(minutes / 60) || 12}:${String(minutes % 60).padStart(2, "0")}`;
}

export function formatPercent(share: number | null | undefined): string {
  return share == null ? MISSING : `${formatNumber(100 * share)} %`;
}

/** A dent's depth is a share of the diameter, and must not pass for one of the wall. */
export function formatDepth({ kind, depth }: { kind: string; depth: number | null }): string {
  return formatPercent(depth) + (kind === "dent" && depth !== null ? " of OD" : "");
}

export const isLoss = ({ kind }: { kind: string }) =>
  ["metal_loss", "cluster", "manufacturing"].includes(kind);
