import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";
import type { operations } from "@/api/schema";

import type { Units } from "./units";

export type Recommendation = Schemas["Recommendation"];
type Query = operations["recommendations_list"]["parameters"]["query"];

export const OPEN: Recommendation["status"][] = ["proposed", "accepted", "deferred"];

export function useRecommendations(query: Query, version?: unknown) {
  return useQuery({
    queryKey: ["recommendations", query, version],
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/recommendations/", { params: { query }, signal })),
    placeholderData: keepPreviousData,
    refetchInterval: 15_000,
  });
}

export function whereIs({ start_m, end_m }: Recommendation, units: Units): string {
  return end_m - start_m > 10
    ? units.formatStretch(start_m, end_m)
    : `${units.label("measure_m")} ${units.formatValue((start_m + end_m) / 2, "measure_m")}`;
}
