import Box from "@mui/material/Box";
import ButtonBase from "@mui/material/ButtonBase";
import LinearProgress from "@mui/material/LinearProgress";
import Typography from "@mui/material/Typography";
import { Link } from "react-router";

import { useSelection } from "@/lib/selection";

import { useActiveJobs } from "./useActiveJobs";

/** The top bar's view of work in progress. It is absent when nothing runs. */
export function RunningJobs() {
  const jobs = useActiveJobs();
  const { linkTo } = useSelection();
  const job = jobs?.results.find(({ state }) => state === "running") ?? jobs?.results[0];
  if (!jobs || !job) return null;
  const percent = Math.floor(job.progress * 100);
  return (
    <ButtonBase
      component={Link}
      to={linkTo("/jobs")}
      sx={{
        display: "block",
        width: "15rem",
        minWidth: 0,
        px: 1,
        py: 0.75,
        borderRadius: 1,
        "&:hover": { bgcolor: "action.hover" },
      }}
    >
      <Box sx={{ display: "flex", gap: 1, mb: 0.5 }}>
        <Typography variant="caption" noWrap sx={{ flex: 1 }}>
          {job.title}
        </Typography>
        <Typography variant="caption" color="textSecondary">
          {job.state === "queued" ? "Waiting" : `${percent} %`}
          {jobs.count > 1 && ` · ${jobs.count - 1} more`}
        </Typography>
      </Box>
      <LinearProgress variant="determinate" value={percent} aria-label={`Running: ${job.title}`} />
    </ButtonBase>
  );
}
