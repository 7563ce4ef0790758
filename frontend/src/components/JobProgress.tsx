import Alert from "@mui/material/Alert";
import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import LinearProgress from "@mui/material/LinearProgress";
import Typography from "@mui/material/Typography";

import { errorMessage } from "@/api/client";
import { humanize } from "@/lib/format";
import { isJobActive, useCancelJob, type Job } from "@/lib/jobs";
import { useHasRole } from "@/lib/session";

function status(job: Job): string {
  if (!isJobActive(job)) return job.state === "succeeded" ? "Done" : humanize(job.state);
  if (job.cancel_requested) return "Cancelling";
  return job.state === "queued" ? "Waiting for a worker" : job.message || "Running";
}

/** A job's progress, its Cancel button, or the reason it failed. Follow a job with `useJob`. */
export function JobProgress({ job, showTitle = true }: { job: Job; showTitle?: boolean }) {
  const cancel = useCancelJob();
  const mayCancel = useHasRole("engineer");
  const percent = Math.floor(job.progress * 100);
  return (
    <Box sx={{ display: "grid", gap: 0.5, minWidth: 0, overflowWrap: "anywhere" }}>
      {showTitle && <Typography variant="h3">{job.title}</Typography>}
      {job.state === "failed" ? (
        <Alert severity="error" sx={{ py: 0, whiteSpace: "pre-line" }}>
          {job.error || "The job failed without giving a reason."}
        </Alert>
      ) : (
        <Box sx={{ display: "flex", alignItems: "center", gap: 1.5 }}>
          <Box sx={{ flex: 1, minWidth: 0 }}>
            <Typography
              variant="caption"
              color="textSecondary"
              sx={{ display: "flex", justifyContent: "space-between", gap: 1 }}
            >
              <span>{status(job)}</span>
              {job.state === "running" && <span style={{ flex: "none" }}>{percent} %</span>}
            </Typography>
            {isJobActive(job) && (
              <LinearProgress
                variant="determinate"
                value={percent}
                aria-label={job.title}
                sx={{ mt: 0.5 }}
              />
            )}
          </Box>
          {mayCancel && isJobActive(job) && (
            <Button
              size="small"
              aria-label={`Cancel ${job.title}`}
              disabled={job.cancel_requested || cancel.isPending}
              onClick={() => cancel.mutate(job.id)}
            >
              Cancel
            </Button>
          )}
        </Box>
      )}
      {cancel.isError && isJobActive(job) && (
        <Alert severity="error">{errorMessage(cancel.error)}</Alert>
      )}
    </Box>
  );
}
