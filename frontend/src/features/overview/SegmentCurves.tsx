import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";
import type { ReactNode } from "react";

import { Chart } from "@/components/chart/Chart";
import { formatProbability } from "@/lib/format";
import { usePalette } from "@/lib/palette";
import { useUnits } from "@/lib/units";

import type { Forecast } from "./queries";
import { yearAxis, YEARS } from "./yearAxis";

export function SegmentCurves({ forecast, year }: { forecast: Forecast; year: number }) {
  const units = useUnits();
  const palette = usePalette();
  const shared = { x: yearAxis(forecast.run.as_of), markerX: year || undefined, height: "13rem" };
  const rates = (curve: number[]) => curve.map((value) => units.toDisplay(value, "per_km_year"));
  const depths = (curve: number[]) => curve.map((value) => units.toDisplay(value, "mm"));
  const modes = (leak: number[], burst: number[]) => [
    { name: "Leak", x: YEARS, y: leak, line: "dashed" as const },
    { name: "Burst", x: YEARS, y: burst, line: "dotted" as const, colour: palette.text },
  ];
  return (
    <Box
      sx={{
        display: "grid",
        gridTemplateColumns: "repeat(auto-fit, minmax(min(20rem, 100%), 1fr))",
        gap: 2,
        p: 1.5,
      }}
    >
      <Figure title="Failure rate" note="Band: 5th to 95th percentile of corrosion growth.">
        <Chart
          {...shared}
          label="Failure rate over 30 years, with the inspection and repair thresholds"
          height="15rem"
          y={{ title: units.label("per_km_year"), scale: "log" }}
          series={[
            {
              name: "Total",
              x: YEARS,
              y: rates(forecast.rate_per_km_year),
              band: {
                name: "5–95 %",
                low: rates(forecast.rate_low_per_km_year),
                high: rates(forecast.rate_high_per_km_year),
              },
            },
            ...modes(rates(forecast.leak_rate_per_km_year), rates(forecast.burst_rate_per_km_year)),
          ]}
          thresholds={[
            {
              label: "Repair",
              value: units.toDisplay(forecast.run.repair_per_km_year, "per_km_year"),
              colour: palette.repairText,
            },
            {
              label: "Inspect",
              value: units.toDisplay(forecast.run.inspect_per_km_year, "per_km_year"),
              colour: palette.inspectText,
            },
          ]}
        />
      </Figure>
      {(["internal", "external"] as const).map((side) => {
        const { low, median, high } = forecast[`${side}_depth_mm`];
        return (
          <Figure key={side} title={`Depth of ${side} corrosion`}>
            <Chart
              {...shared}
              label={`Depth of ${side} corrosion over 30 years, with the leak threshold`}
              height="11rem"
              y={{
                title: `Deepest defect in a kilometre (${units.label("mm")})`,
                min: 0,
                format: (depth) => units.format(units.fromDisplay(depth, "mm"), "mm"),
              }}
              series={[
                {
                  name: "Median",
                  x: YEARS,
                  y: depths(median),
                  band: { name: "5–95 %", low: depths(low), high: depths(high) },
                },
              ]}
              thresholds={[
                {
                  label: "Leak: 80 % of wall",
                  value: units.toDisplay(forecast.leak_depth_mm, "mm"),
                  colour: palette.repairText,
                },
              ]}
            />
          </Figure>
        );
      })}
      <Figure title="Probability that this segment has failed" note="From now, if no work is done.">
        <Chart
          {...shared}
          label="Cumulative probability of failure over 30 years"
          y={{ title: "Cumulative probability", scale: "log", format: formatProbability }}
          series={[
            { name: "Total", x: YEARS, y: forecast.cumulative_probability },
            ...modes(forecast.cumulative_leak_probability, forecast.cumulative_burst_probability),
            // Year 0 is zero by definition, which has no place on a log axis.
          ].map((series) => ({ ...series, x: series.x.slice(1), y: series.y.slice(1) }))}
        />
      </Figure>
    </Box>
  );
}

function Figure({ title, note, children }: { title: string; note?: string; children: ReactNode }) {
  return (
    <div>
      <Typography variant="h3" sx={{ px: 0.5 }}>
        {title}
      </Typography>
      {children}
      {note && (
        <Typography variant="caption" component="p" color="textSecondary" sx={{ px: 0.5 }}>
          {note}
        </Typography>
      )}
    </div>
  );
}
