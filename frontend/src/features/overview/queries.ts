import { keepPreviousData, useInfiniteQuery, useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";
import type { Scope } from "@/lib/selection";

export type Overview = Schemas["Overview"];
export type RecommendedAction = Schemas["RecommendedAction"];
export type Segment = Schemas["SegmentDetail"];
export type Forecast = Schemas["Forecast"];

const ACTIONS_PER_PAGE = 25;
const LIVE_TAGS = 200;

export function useActions(scope: Scope, year: number, version: string) {
  return useInfiniteQuery({
    queryKey: ["actions", scope, year, version],
    initialPageParam: 0,
    queryFn: ({ pageParam: offset, signal }) => {
      const query = { ...scope, year, offset, limit: ACTIONS_PER_PAGE };
      return unwrap(api.GET("/api/v1/actions/", { params: { query }, signal }));
    },
    getNextPageParam: (page, _, offset) => (page.next ? offset + ACTIONS_PER_PAGE : undefined),
    placeholderData: keepPreviousData,
  });
}

export function useSegment(pipeline: number | undefined, at: number | undefined, version: string) {
  return useQuery({
    queryKey: ["segment", pipeline, at, version],
    enabled: pipeline !== undefined && at !== undefined,
    queryFn: ({ signal }) => {
      const params = { path: { id: pipeline ?? 0 }, query: { at: at ?? 0 } };
      return unwrap(api.GET("/api/v1/pipelines/{id}/forecast/", { params, signal }));
    },
    // A newer result replaces the old one in place, but one place never stands in for another.
    placeholderData: (previous, query) =>
      query && query.queryKey[1] === pipeline && query.queryKey[2] === at ? previous : undefined,
  });
}

export function useLiveTags(scope: Scope) {
  return useQuery({
    queryKey: ["tags", "overview", scope],
    queryFn: ({ signal }) =>
      unwrap(
        api.GET("/api/v1/tags/", {
          params: { query: { ...scope, mapped: true, limit: LIVE_TAGS } },
          signal,
        }),
      ),
    refetchInterval: 5000,
  });
}
