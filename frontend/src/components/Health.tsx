import CheckCircleOutlined from "@mui/icons-material/CheckCircleOutlined";
import HelpOutlineOutlined from "@mui/icons-material/HelpOutlineOutlined";
import Report from "@mui/icons-material/Report";
import WarningRounded from "@mui/icons-material/WarningRounded";
import Chip from "@mui/material/Chip";
import { alpha } from "@mui/material/styles";

import {
  HEALTH_LABELS,
  HEALTH_LINES,
  healthColour,
  healthTextColour,
  type Health,
} from "@/lib/health";
import { usePalette } from "@/lib/palette";

const ICONS = {
  repair: Report,
  inspect: WarningRounded,
  nothing: CheckCircleOutlined,
  not_assessed: HelpOutlineOutlined,
};

export function HealthIcon({ health, size = "1.125rem" }: { health: Health; size?: string }) {
  const Icon = ICONS[health];
  return <Icon sx={{ fontSize: size, color: healthColour(health, usePalette()) }} />;
}

export function HealthChip({ health }: { health: Health }) {
  const palette = usePalette();
  return (
    <Chip
      icon={<HealthIcon health={health} size="0.9rem" />}
      label={HEALTH_LABELS[health]}
      sx={{
        pl: 0.75,
        color: healthTextColour(health, palette),
        bgcolor: alpha(healthColour(health, palette), 0.13),
      }}
    />
  );
}

/** A sample of the line as the map draws it. */
export function HealthLine({ health }: { health: Health }) {
  const palette = usePalette();
  const { width, dashes } = HEALTH_LINES[health];
  return (
    <svg width={28} height={12} aria-hidden style={{ flex: "none" }}>
      <path
        d="M0 6h28"
        stroke={healthColour(health, palette)}
        strokeWidth={width}
        strokeDasharray={dashes?.map((length) => length * width).join(" ")}
      />
    </svg>
  );
}
