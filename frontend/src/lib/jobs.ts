import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";

export type Job = Schemas["Job"];

export function isJobActive(job: Job): boolean {
  return job.state === "queued" || job.state === "running";
}

/** Follows one job until it ends. */
export function useJob(id: number | undefined) {
  return useQuery({
    queryKey: ["jobs", "one", id],
    enabled: id !== undefined,
    queryFn: ({ signal }) =>
      unwrap(api.GET("/api/v1/jobs/{id}/", { params: { path: { id: id ?? 0 } }, signal })),
    refetchInterval: ({ state }) => (!state.data || isJobActive(state.data) ? 700 : false),
  });
}

export function useCancelJob() {
  const queryClient = useQueryClient();
  return useMutation({
    mutationFn: (id: number) =>
      unwrap(api.POST("/api/v1/jobs/{id}/cancel/", { params: { path: { id } } })),
    onSettled: () => queryClient.invalidateQueries({ queryKey: ["jobs"] }),
  });
}
