import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";
import type { paths } from "@/api/schema";

export type PropertyRange = Schemas["PropertyRange"];
export type Asset = Schemas["Asset"];
export type Upload = Schemas["Import"];
export type UploadOptions = Schemas["PatchedImportOptionsRequest"];

type Filters<Path extends keyof paths> = paths[Path] extends {
  get: { parameters: { query?: infer Query } };
}
  ? NonNullable<Query>
  : never;

const LIST = { placeholderData: keepPreviousData };

export function usePipelines(query: Filters<"/api/v1/pipelines/">) {
  return useQuery({
    queryKey: ["pipelines", "list", query],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/pipelines/", { params: { query }, signal })),
    ...LIST,
  });
}

export function useRanges(query: Filters<"/api/v1/property-ranges/">) {
  return useQuery({
    queryKey: ["property-ranges", "list", query],
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/property-ranges/", { params: { query }, signal })),
    ...LIST,
  });
}

export function useAssets(query: Filters<"/api/v1/assets/">) {
  return useQuery({
    queryKey: ["assets", "list", query],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/assets/", { params: { query }, signal })),
    ...LIST,
  });
}

export function useSegments(query: Filters<"/api/v1/segments/">) {
  return useQuery({
    queryKey: ["segments", "list", query],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/segments/", { params: { query }, signal })),
    ...LIST,
  });
}

export function useUploads(query: Filters<"/api/v1/imports/">) {
  return useQuery({
    queryKey: ["imports", "list", query],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/imports/", { params: { query }, signal })),
    ...LIST,
  });
}

export function uploadKey(id: number) {
  return ["imports", "one", id];
}

export function useUpload(id: number) {
  return useQuery({
    queryKey: uploadKey(id),
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/imports/{id}/", { params: { path: { id } }, signal })),
    refetchInterval: ({ state }) => state.data?.state === "committing" && 600,
    refetchOnWindowFocus: false,
  });
}
