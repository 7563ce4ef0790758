import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";
import { Fragment } from "react";

import type { Schemas } from "@/api/client";
import { Chart, Figure, Figures } from "@/components/chart/Chart";
import { depthAxis } from "@/components/forecast/rateChart";
import { QueryState } from "@/components/States";
import { when } from "@/lib/forecast";
import { formatNumber, formatShare, humanize } from "@/lib/format";
import { usePalette } from "@/lib/palette";
import { LAST_FORECAST_YEAR } from "@/lib/selection";
import { useUnits } from "@/lib/units";

import { useExplanation, type Place } from "./queries";
import { Tornado } from "./Tornado";

export function CausesTab({ place, year }: { place: Place; year: number }) {
  return (
    <QueryState query={useExplanation(place)}>
      {(explanation) => (
        <>
          <Figures>
            {explanation.sides.map((side) => (
              <Mechanisms key={side.side} side={side} year={year} asOf={explanation.as_of} />
            ))}
          </Figures>
          <Box sx={{ p: 1.5, pt: 0 }}>
            <Tornado explanation={explanation} year={year} />
          </Box>
        </>
      )}
    </QueryState>
  );
}

function Mechanisms({
  side,
  year,
  asOf,
}: {
  side: Schemas["SideExplanation"];
  year: number;
  asOf: string;
}) {
  const units = useUnits();
  const palette = usePalette();
  const { years, mechanisms, prior_multiplier, posterior_multiplier } = side;
  const born = years[0] ?? 0;
  const index = years.length - 1 - LAST_FORECAST_YEAR + year;
  const totals = years.map((_, i) =>
    mechanisms.reduce((sum, { depth_mm }) => sum + (depth_mm[i] ?? 0), 0),
  );
  const total = totals[index] ?? 0;
  const ages = years.map((time) => time - born);
  const shown = (curve: number[]) => curve.map((depth) => units.toDisplay(depth, "mm"));
  const looks = [
    { colour: palette.text, line: "dashed" },
    { colour: palette.text, line: "dotted" },
    { colour: palette.whatIf, line: "dashed" },
    { colour: palette.unassessed, line: "dotted" },
    { colour: palette.nothing, line: "solid" },
  ] as const;
  const multiplier = ({ low, median, high }: Schemas["Percentiles"]) =>
    `${formatNumber(median, 2)} (${formatNumber(low, 2)} to ${formatNumber(high, 2)})`;
  return (
    <Figure
      title={`${humanize(side.side)} mechanisms`}
      note={`The zone’s median defect is ${multiplier(posterior_multiplier)} times this curve. Before any evidence it was ${multiplier(prior_multiplier)}.`}
    >
      <Chart
        label={`Depth by ${side.side} mechanism over the pipe’s life`}
        height="12.5rem"
        x={{
          title: "Years since the pipe was new or last renewed",
          min: 0,
          formatTick: (age) => age.toFixed(0),
        }}
        y={depthAxis("Physics curve", units)}
        markerX={year - born}
        series={[
          { name: "Total", x: ages, y: shown(totals) },
          ...mechanisms.map(({ label, depth_mm }, i) => ({
            name: label,
            x: ages,
            y: shown(depth_mm),
            ...looks[i],
          })),
        ]}
      />
      <Box
        role="list"
        aria-label={`Share of each ${side.side} mechanism ${when(year, asOf)}`}
        sx={{
          display: "grid",
          gridTemplateColumns: "auto 1fr auto auto",
          alignItems: "center",
          columnGap: 1.5,
          p: 0.5,
          typography: "body2",
        }}
      >
        {mechanisms.map(({ name, label, depth_mm }) => {
          const depth = depth_mm[index] ?? 0;
          return (
            <Fragment key={name}>
              <span role="listitem" aria-label={`${label}: ${formatShare(depth, total)}`}>
                {label}
              </span>
              <Box sx={{ height: 8, bgcolor: "action.hover" }}>
                <Box
                  sx={{
                    height: 8,
                    width: `${total ? (100 * depth) / total : 0}%`,
                    bgcolor: "primary.main",
                  }}
                />
              </Box>
              <Box sx={{ textAlign: "right", fontWeight: 560 }}>{formatShare(depth, total)}</Box>
              <Typography variant="caption" color="textSecondary" align="right">
                {units.format(depth, "mm")}
              </Typography>
            </Fragment>
          );
        })}
      </Box>
    </Figure>
  );
}
