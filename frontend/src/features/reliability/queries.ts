import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";

import type { Edits } from "./edits";

export type Place = Schemas["EventPlace"];
export type NamedEvent = Schemas["NamedEvent"];
export type Draft = Schemas["Draft"];
export type SystemState = Schemas["SystemState"];
export type Measure = Exclude<keyof Schemas["Importance"], "event" | "is_essential">;

export const of = (network: number) => ({ path: { id: network } });

export function useSystem(network: number) {
  return useQuery({
    queryKey: ["system", network],
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/networks/{id}/system/", { params: of(network), signal })),
    refetchInterval: ({ state }) => (state.data?.stale ? 1000 : 5000),
  });
}

export function useDetails(
  network: number,
  run: number,
  query: { top: string; year: number; by: Measure },
) {
  return useQuery({
    queryKey: ["system", "details", network, query.top, run, query],
    queryFn: ({ signal }) =>
      unwrap(
        api.GET("/api/v1/networks/{id}/system/details/", {
          params: { ...of(network), query },
          signal,
        }),
      ),
    // One top event's ranking never stands in for another's.
    placeholderData: (previous, last) => (last?.queryKey[3] === query.top ? previous : undefined),
  });
}

export function fetchEdits(network: number, version?: number) {
  const params = { ...of(network), query: { version } };
  return unwrap(api.GET("/api/v1/networks/{id}/system/edits/", { params }));
}

/** `run` changes when the network or its forecasts do. */
export function useDraft(
  network: number,
  run: number | undefined,
  enabled: boolean,
  body: Schemas["DraftQueryRequest"],
) {
  return useQuery({
    queryKey: ["system", "draft", network, run, body],
    enabled,
    queryFn: ({ signal }) =>
      unwrap(
        api.POST("/api/v1/networks/{id}/system/draft/", { params: of(network), body, signal }),
      ),
    placeholderData: keepPreviousData,
    gcTime: 30_000,
  });
}

export function useFoundEvents(
  network: number,
  edits: Edits,
  wanted: Omit<Schemas["EventQueryRequest"], "edits">,
  enabled: boolean,
) {
  const body = { edits, ...wanted };
  return useQuery({
    queryKey: ["system", "search", network, body],
    enabled,
    queryFn: ({ signal }) =>
      unwrap(
        api.POST("/api/v1/networks/{id}/system/search/", { params: of(network), body, signal }),
      ),
    placeholderData: keepPreviousData,
    gcTime: 30_000,
  });
}
