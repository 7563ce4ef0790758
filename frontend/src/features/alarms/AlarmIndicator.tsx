import NotificationsNoneOutlined from "@mui/icons-material/NotificationsNoneOutlined";
import Button from "@mui/material/Button";
import { Link } from "react-router";

import { formatCount } from "@/lib/format";
import { useSelection } from "@/lib/selection";

import { LOOKS } from "./PriorityChip";
import { useSummary } from "./queries";

/** The top bar's count, of every network whichever is selected. */
export function AlarmIndicator() {
  const { data, isError } = useSummary();
  const { linkTo } = useSelection();
  if (!data && !isError) return null;
  const { live = 0, unacknowledged = 0, highest_priority: priority } = data ?? {};
  const [Icon, colour] = priority
    ? LOOKS[priority]
    : [NotificationsNoneOutlined, "inherit" as const];
  const counted = formatCount(live, "alarm") + (unacknowledged ? `, ${unacknowledged} new` : "");
  return (
    <Button
      size="small"
      component={Link}
      to={linkTo("/alarms")}
      aria-live="polite"
      startIcon={<Icon />}
      color={colour}
      variant={unacknowledged ? "contained" : live ? "outlined" : "text"}
      sx={{ flex: "none" }}
    >
      {isError ? "Alarms unknown" : live ? counted : "No alarm"}
    </Button>
  );
}
