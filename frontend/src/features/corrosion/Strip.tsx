import Box from "@mui/material/Box";
import Paper from "@mui/material/Paper";
import Slider from "@mui/material/Slider";
import Typography from "@mui/material/Typography";
import type { KeyboardEvent, MouseEvent } from "react";

import type { Schemas } from "@/api/client";
import { HealthChip } from "@/components/Health";
import { when } from "@/lib/forecast";
import { humanize } from "@/lib/format";
import { HEALTH_LINES, healthColour } from "@/lib/health";
import { usePalette } from "@/lib/palette";
import { LAST_FORECAST_YEAR, useSelection } from "@/lib/selection";
import { useUnits } from "@/lib/units";

import type { Profile } from "./queries";

const HEIGHT = 30;

interface StripProps {
  line: Schemas["PipelineDetail"];
  profile: Profile | undefined;
  at: number | undefined;
  onPick: (at: number) => void;
}

/** The pipeline laid straight and coloured by health, to choose a segment and a year on. */
export function Strip({ line, profile, at, onPick }: StripProps) {
  const units = useUnits();
  const palette = usePalette();
  const { year, select } = useSelection();
  const segments = profile?.segments ?? [];
  const inside = Math.min(at ?? NaN, line.end_m - 0.001);
  const index = segments.findIndex(({ start_m, end_m }) => start_m <= inside && inside < end_m);
  const chosen = segments[index];
  const percent = (measure: number) => `${(100 * (measure - line.start_m)) / line.length_m}%`;
  const time = when(year, profile?.run?.as_of ?? null);

  const click = ({ clientX, currentTarget }: MouseEvent) => {
    const { left, width } = currentTarget.getBoundingClientRect();
    onPick(line.start_m + (line.length_m * (clientX - left)) / width);
  };
  const step = (event: KeyboardEvent) => {
    const wanted = {
      ArrowLeft: index - 1,
      ArrowRight: index + 1,
      Home: 0,
      End: segments.length - 1,
    }[event.key];
    const next = segments[wanted ?? -1];
    if (next) onPick((next.start_m + next.end_m) / 2);
    if (wanted !== undefined) event.preventDefault();
  };
  const stretch = chosen
    ? units.formatStretch(chosen.start_m, chosen.end_m)
    : units.format(at, "measure_m");
  return (
    <Paper
      variant="outlined"
      sx={{
        display: "grid",
        gridTemplateColumns: "minmax(0, 1fr) 13rem",
        columnGap: 4,
        alignItems: "center",
        px: 2,
        py: 1,
        flex: "none",
      }}
    >
      <Box sx={{ display: "flex", alignItems: "center", flexWrap: "wrap", gap: 1 }}>
        <Typography variant="h2">
          {at === undefined ? "No segment" : `Segment ${stretch}`}
        </Typography>
        {profile && <HealthChip health={chosen?.action ?? "not_assessed"} />}
        <Typography variant="caption" color="textSecondary">
          {chosen && units.format(chosen.rate_per_km_year, "per_km_year")}
        </Typography>
      </Box>
      <Typography variant="h2" component="p">
        {humanize(time)}
      </Typography>
      <svg
        role="slider"
        tabIndex={0}
        aria-label="Segment"
        aria-valuemin={line.start_m}
        aria-valuemax={line.end_m}
        aria-valuenow={at}
        aria-valuetext={stretch}
        width="100%"
        height={HEIGHT}
        onClick={click}
        onKeyDown={step}
        style={{ cursor: "pointer", overflow: "visible" }}
      >
        <line
          x2="100%"
          y1="50%"
          y2="50%"
          stroke={palette.unassessed}
          strokeDasharray="2 3"
          strokeWidth={2}
        />
        {segments.map(({ start_m, end_m, action }) => (
          <line
            key={start_m}
            x1={percent(start_m)}
            x2={percent(end_m)}
            y1="50%"
            y2="50%"
            stroke={healthColour(action, palette)}
            strokeWidth={2 * HEALTH_LINES[action].width}
            shapeRendering="crispEdges"
          />
        ))}
        {at !== undefined && (
          <line
            x1={percent(at)}
            x2={percent(at)}
            y1={1}
            y2={HEIGHT - 1}
            stroke={palette.accent}
            strokeWidth={3}
          />
        )}
      </svg>
      <Slider
        size="small"
        aria-label="Forecast year"
        aria-valuetext={time}
        value={year}
        max={LAST_FORECAST_YEAR}
        shiftStep={5}
        onChange={(_, value) => select({ year: value }, { replace: true })}
      />
    </Paper>
  );
}
