import { keepPreviousData, useMutation, useQuery, useQueryClient } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";
import type { paths } from "@/api/schema";

export type Alarm = Schemas["Alarm"];
export type State = Alarm["state"];
type Filters = NonNullable<paths["/api/v1/alarms/"]["get"]["parameters"]["query"]>;

export const LIVE: State[] = ["unacknowledged", "acknowledged", "returned"];
export const SILENCED: State[] = ["shelved", "suppressed", "out_of_service"];
// Changes are pushed. The poll brings values, and stands in while the push is cut off.
export const POLLED = { refetchInterval: 5000, placeholderData: keepPreviousData };

export function useAlarms(query: Filters) {
  return useQuery({
    queryKey: ["alarms", "list", query],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/alarms/", { params: { query }, signal })),
    ...POLLED,
  });
}

export function useSummary() {
  return useQuery({
    queryKey: ["alarms", "summary"],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/alarms/summary/", { signal })),
    ...POLLED,
  });
}

export function useAlarmChange<Input, Result>(
  change: (input: Input) => Promise<Result>,
  onDone?: (result: Result) => void,
) {
  const queryClient = useQueryClient();
  return useMutation({
    mutationFn: change,
    onSuccess: onDone,
    onSettled: () => queryClient.invalidateQueries({ queryKey: ["alarms"] }),
  });
}
