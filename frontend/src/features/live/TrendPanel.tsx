import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import ToggleButton from "@mui/material/ToggleButton";
import ToggleButtonGroup from "@mui/material/ToggleButtonGroup";
import Typography from "@mui/material/Typography";
import { useState } from "react";

import { Chart, type ChartSeries } from "@/components/chart/Chart";
import { Panel } from "@/components/Panel";
import { EmptyState, QueryState } from "@/components/States";
import { formatCount, formatNumber, formatTime } from "@/lib/format";
import { usePalette } from "@/lib/palette";
import { useUnits } from "@/lib/units";

import { TREND_BUCKETS, useMaop, useQuantities, useTrend, type Tag } from "./queries";
import { trendLine } from "./trend";

const HOUR_MS = 3_600_000;
const SPANS = [
  { label: "1 h", ms: HOUR_MS },
  { label: "24 h", ms: 24 * HOUR_MS },
  { label: "7 d", ms: 7 * 24 * HOUR_MS },
  { label: "30 d", ms: 30 * 24 * HOUR_MS },
  { label: "1 y", ms: 365 * 24 * HOUR_MS },
];

export function TrendPanel({ tag }: { tag: Tag }) {
  const units = useUnits();
  const palette = usePalette();
  const [spanMs, setSpanMs] = useState(24 * HOUR_MS);
  const trend = useTrend(tag, spanMs);
  const maop = useMaop(tag);
  const quantity = useQuantities().data?.find(({ name }) => name === tag.quantity);
  const leftOut = trend.data?.points.reduce((sum, point) => sum + point.unusable_count, 0) ?? 0;

  return (
    <Panel
      title="Trend"
      subtitle={[tag.name, tag.asset_name, tag.simulated && "simulated"]
        .filter(Boolean)
        .join(" · ")}
      actions={
        <ToggleButtonGroup
          exclusive
          size="small"
          aria-label="Time range"
          value={spanMs}
          onChange={(_, next: number | null) => setSpanMs(next ?? spanMs)}
        >
          {SPANS.map(({ label, ms }) => (
            <ToggleButton key={ms} value={ms} sx={{ py: 0.125, px: 1.25, whiteSpace: "nowrap" }}>
              {label}
            </ToggleButton>
          ))}
        </ToggleButtonGroup>
      }
      sx={{ flex: "none", height: "clamp(16rem, 34cqh, 28rem)" }}
    >
      <QueryState query={trend}>
        {({ points, unit, endMs }) => {
          if (points.every(({ mean }) => mean === null)) {
            const ageMs = tag.latest ? endMs - Date.parse(tag.latest.time) : 0;
            const wider = SPANS.find(({ ms }) => ms > Math.max(ageMs, spanMs));
            return (
              <EmptyState
                title={leftOut ? "No usable reading in this time" : "No reading in this time"}
                action={
                  wider && (
                    <Button size="small" variant="outlined" onClick={() => setSpanMs(wider.ms)}>
                      Show {wider.label}
                    </Button>
                  )
                }
              >
                {leftOut > 0 && `${formatCount(leftOut, "reading")} not good or not plausible. `}
                {tag.latest && `The latest is of ${formatTime(tag.latest.time)}.`}
              </EmptyState>
            );
          }
          const convert = (value: number) => (unit ? units.toDisplay(value, unit) : value);
          const gapMs = Math.max((tag.stale_after_s ?? 0) * 1000, (3 * spanMs) / TREND_BUCKETS);
          const { x, mean, low, high, lone } = trendLine(points, gapMs, convert);
          const series: ChartSeries[] = [
            { name: "Mean", x, y: mean, band: { name: "Least to greatest", low, high } },
          ];
          if (lone.x.length > 0) {
            series.push({ name: "Lone readings", ...lone, line: "points", colour: palette.accent });
          }
          const name = quantity?.label ?? "Value";
          const unitLabel = unit ? units.label(unit) : "as sent";
          return (
            <Box sx={{ display: "flex", flexDirection: "column", height: "100%", px: 1.5, py: 1 }}>
              <Chart
                label={`Trend of ${tag.name}`}
                height="100%"
                x={{ title: "Time (UTC)", scale: "time", min: endMs - spanMs, max: endMs }}
                y={{
                  title: unitLabel ? `${name} (${unitLabel})` : name,
                  format: (value) => formatNumber(value, 3),
                }}
                series={series}
                thresholds={
                  maop ? [{ value: convert(maop), label: "MAOP", colour: palette.repairText }] : []
                }
              />
              {leftOut > 0 && (
                <Typography variant="caption" color="textSecondary" sx={{ px: 0.5 }}>
                  Left out as not good or not plausible: {formatCount(leftOut, "reading")}.
                </Typography>
              )}
            </Box>
          );
        }}
      </QueryState>
    </Panel>
  );
}
