import Alert from "@mui/material/Alert";
import Box from "@mui/material/Box";
import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";

import { formatTime } from "@/lib/format";
import type { Job } from "@/lib/jobs";

import { JobProgress } from "./JobProgress";
import { EmptyState, QueryState } from "./States";

interface StudyStateProps<Result> {
  query: UseQueryResult;
  study: { created_at: string; job: Job | null; stale: boolean; result: Result | null } | undefined;
  /** Of the state with no study. */
  title: string;
  hint: ReactNode;
  children: (result: Result) => ReactNode;
}

/** No study yet, its job's progress or failure, or its result with a warning if that is out of date. */
export function StudyState<Result>({
  query,
  study,
  title,
  hint,
  children,
}: StudyStateProps<Result>) {
  const show = () => {
    if (study?.result) {
      return (
        <>
          {study.stale && (
            <Alert severity="warning" square>
              This was worked out at {formatTime(study.created_at)}, and the network has changed
              since. Run it again.
            </Alert>
          )}
          {children(study.result)}
        </>
      );
    }
    if (!study?.job) return <EmptyState title={title}>{hint}</EmptyState>;
    return (
      <Box sx={{ m: "auto", p: 3, width: "min(100%, 36rem)" }}>
        <JobProgress job={study.job} />
      </Box>
    );
  };
  return <QueryState query={query}>{show}</QueryState>;
}
