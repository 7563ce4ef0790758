import { useCallback, useMemo } from "react";
import { useSearchParams } from "react-router";

export const LAST_FORECAST_YEAR = 30;

/** What the map, the tree, charts and tables all point at. It lives in the URL. */
export interface Selection {
  network: number | undefined;
  pipeline: number | undefined;
  /** Measure along the pipeline, in metres. */
  at: number | undefined;
  /** Years from now, 0 to 30. */
  year: number;
}

export type Scope = Pick<Selection, "network" | "pipeline">;

const KEYS = ["network", "pipeline", "at", "year"] as const;

function readNumber(params: URLSearchParams, key: string): number | undefined {
  const text = params.get(key)?.trim();
  const value = Number(text);
  return text && Number.isFinite(value) ? value : undefined;
}

function readId(params: URLSearchParams, key: string): number | undefined {
  const value = readNumber(params, key);
  return value && value > 0 && Number.isSafeInteger(value) ? value : undefined;
}

export function readSelection(params: URLSearchParams): Selection {
  const pipeline = readId(params, "pipeline");
  return {
    network: readId(params, "network"),
    pipeline,
    at: pipeline === undefined ? undefined : readNumber(params, "at"),
    year: Math.min(LAST_FORECAST_YEAR, Math.max(0, Math.round(readNumber(params, "year") ?? 0))),
  };
}

/** Another network drops the pipeline, and another pipeline the measure, unless they are given too. */
export function changeSelection(params: URLSearchParams, change: Partial<Selection>) {
  const current = readSelection(params);
  const next = { ...current, ...change };
  if (next.network !== current.network && !("pipeline" in change)) next.pipeline = undefined;
  if (next.pipeline !== current.pipeline && !("at" in change)) next.at = undefined;
  if (next.at !== undefined) next.at = Math.round(next.at * 100) / 100;

  const result = new URLSearchParams(params);
  for (const key of KEYS) {
    if (next[key] === undefined || (key === "year" && next.year === 0)) result.delete(key);
    else result.set(key, String(next[key]));
  }
  return result;
}

export function useSelection() {
  const [params, setParams] = useSearchParams();
  const select = useCallback(
    (change: Partial<Selection>, { replace = false } = {}) =>
      setParams((current) => changeSelection(current, change), { replace }),
    [setParams],
  );
  return useMemo(() => {
    const selection = readSelection(params);
    /** The address of another screen that keeps the selection. */
    const linkTo = (path: string, change: Partial<Selection> = {}) => {
      const shared = new URLSearchParams(
        [...params].filter(([key]) => KEYS.some((k) => k === key)),
      );
      const query = changeSelection(shared, change).toString();
      return query ? `${path}?${query}` : path;
    };
    return { ...selection, select, linkTo };
  }, [params, select]);
}
