import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";
import type { paths } from "@/api/schema";

export type Tag = Schemas["Tag"];
export type Quantity = Schemas["Quantity"];
export type TagFilters = NonNullable<paths["/api/v1/tags/"]["get"]["parameters"]["query"]>;

export const POLLED = { refetchInterval: 5000, placeholderData: keepPreviousData };
export const TREND_BUCKETS = 360;

export function useTags(query: TagFilters) {
  return useQuery({
    queryKey: ["tags", "list", query],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/tags/", { params: { query }, signal })),
    ...POLLED,
  });
}

export function useTag(id: number | undefined) {
  return useQuery({
    queryKey: ["tags", "one", id],
    enabled: id !== undefined,
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/tags/{id}/", { params: { path: { id: id ?? 0 } }, signal })),
    refetchInterval: POLLED.refetchInterval,
  });
}

export function useQuantities() {
  return useQuery({
    queryKey: ["quantities"],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/quantities/", { signal })),
    staleTime: Infinity,
  });
}

/** The last `spanMs` of a tag, with the window that was asked for. */
export function useTrend(tag: Tag, spanMs: number) {
  return useQuery({
    queryKey: ["tags", "trend", tag.id, tag.quantity, tag.unit, spanMs],
    queryFn: async ({ signal }) => {
      // A feed's clock can be ahead of the browser's.
      const endMs = Math.max(Date.now(), tag.latest ? Date.parse(tag.latest.time) + 1 : 0);
      const [start, end] = [new Date(endMs - spanMs).toJSON(), new Date(endMs).toJSON()];
      const params = { path: { id: tag.id }, query: { start, end, buckets: TREND_BUCKETS } };
      return { ...(await unwrap(api.GET("/api/v1/tags/{id}/trend/", { params, signal }))), endMs };
    },
    refetchInterval: Math.min(Math.max(5000, spanMs / TREND_BUCKETS), 300_000),
  });
}

/** The MAOP where a pressure tag measures. */
export function useMaop({ quantity, pipeline, measure_m: at }: Tag): number | undefined {
  const { data } = useQuery({
    queryKey: ["property-ranges", "maop", pipeline],
    enabled: quantity === "pressure" && pipeline !== null,
    queryFn: ({ signal }) => {
      const query = { pipeline: pipeline ?? 0, limit: 1000 };
      return unwrap(api.GET("/api/v1/property-ranges/", { params: { query }, signal }));
    },
  });
  if (quantity !== "pressure" || at === null) return undefined;
  const maop = data?.results.findLast(({ start_m, end_m }) => start_m <= at && at <= end_m)?.values
    .maop_mpa;
  return typeof maop === "number" ? maop : undefined;
}
