import { useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";
import { isJobActive } from "@/lib/jobs";

export type Plan = Schemas["Plan"];

export function usePlan(id: number) {
  return useQuery({
    queryKey: ["plan", id],
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/networks/{id}/plan/", { params: { path: { id } }, signal })),
    refetchInterval: ({ state: { data } }) =>
      data?.stale || (data?.job && isJobActive(data.job)) ? 1000 : 15_000,
  });
}

export function useSegmentStudy(id: number, at: number, version: unknown) {
  return useQuery({
    queryKey: ["plan", "segment", id, at, version],
    queryFn: ({ signal }) =>
      unwrap(
        api.GET("/api/v1/pipelines/{id}/plan/", {
          params: { path: { id }, query: { at } },
          signal,
        }),
      ),
  });
}
