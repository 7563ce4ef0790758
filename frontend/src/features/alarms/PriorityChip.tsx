import ChangeHistory from "@mui/icons-material/ChangeHistory";
import InfoOutlined from "@mui/icons-material/InfoOutlined";
import PriorityHigh from "@mui/icons-material/PriorityHigh";
import Report from "@mui/icons-material/Report";
import Chip from "@mui/material/Chip";

import type { Schemas } from "@/api/client";

import { PRIORITIES } from "./wording";

export const LOOKS = {
  critical: [Report, "error"],
  high: [PriorityHigh, "error"],
  medium: [ChangeHistory, "warning"],
  low: [InfoOutlined, "info"],
} as const;

interface PriorityChipProps {
  priority: Schemas["PriorityEnum"] | undefined;
  state?: Schemas["AlarmStateEnum"];
}

/** Filled while it calls for attention, coloured while it is live, and otherwise grey. */
export function PriorityChip({ priority = "medium", state }: PriorityChipProps) {
  const [Icon, colour] = LOOKS[priority];
  const isNew = state === "unacknowledged";
  return (
    <Chip
      icon={<Icon />}
      label={PRIORITIES[priority]}
      color={isNew || state === "acknowledged" ? colour : "default"}
      variant={isNew ? "filled" : "outlined"}
    />
  );
}
