import { useQuery } from "@tanstack/react-query";

import { api, unwrap, type Schemas } from "@/api/client";

import { isJobActive } from "./jobs";

interface Studies {
  "bench-runs": Schemas["BenchRun"];
  "sensor-layouts": Schemas["Layout"];
  "operation-studies": Schemas["OperationStudy"];
  "pomdp-runs": Schemas["PresetRun"];
  "defect-studies": Schemas["DefectStudy"];
}

/** The newest studies of one kind, followed until their jobs end. */
export function useStudies<Route extends keyof Studies>(
  route: Route,
  pipeline?: number,
  limit = 1,
) {
  return useQuery({
    queryKey: [route, pipeline, limit],
    queryFn: async ({ signal }) => {
      const anyRoute: keyof Studies = route;
      const path = `/api/v1/${anyRoute}/` as const;
      const page = await unwrap(api.GET(path, { params: { query: { pipeline, limit } }, signal }));
      return page.results as Studies[Route][];
    },
    refetchInterval: ({ state }) =>
      state.data?.some(({ job }) => job && isJobActive(job)) ? 700 : false,
  });
}
