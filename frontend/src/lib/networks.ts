/** Reads that the shell and several screens share. Each key starts with the route's name. */
import { useQuery } from "@tanstack/react-query";

import { api, unwrap } from "@/api/client";

export function useNetworks() {
  return useQuery({
    queryKey: ["networks", "all"],
    refetchInterval: 30_000,
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/networks/", { params: { query: { limit: 1000 } }, signal })),
  });
}

export function useNetwork(id: number | undefined) {
  const { data } = useNetworks();
  return { data: data?.results.find((network) => network.id === id) };
}

export function usePipeline(id: number | undefined) {
  return useQuery({
    queryKey: ["pipelines", "one", id],
    enabled: id !== undefined,
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/pipelines/{id}/", { params: { path: { id: id ?? 0 } }, signal })),
  });
}
