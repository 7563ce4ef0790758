import { Chart, Figure, Figures, type ChartSeries } from "@/components/chart/Chart";
import type { Forecast } from "@/lib/forecast";
import { formatCount, formatProbability } from "@/lib/format";
import { usePalette } from "@/lib/palette";
import { useUnits } from "@/lib/units";

import { depthAxis, rateAxis } from "./rateChart";
import { yearAxis, YEARS } from "./yearAxis";

interface SegmentCurvesProps {
  forecast: Forecast;
  year: number;
  whatIf?: { name: string; forecast: Forecast };
}

export function SegmentCurves({ forecast, year, whatIf }: SegmentCurvesProps) {
  const units = useUnits();
  const palette = usePalette();
  const x = yearAxis(forecast.run.as_of);
  const shared = { x, markerX: year || undefined, height: "14rem" };
  const rates = (curve: number[]) => curve.map((value) => units.toDisplay(value, "per_km_year"));
  const depths = (curve: number[]) => curve.map((value) => units.toDisplay(value, "mm"));
  const modes = (leak: number[], burst: number[]): ChartSeries[] => [
    { name: "Leak", x: YEARS, y: leak, line: "dashed" },
    { name: "Burst", x: YEARS, y: burst, line: "dotted", colour: palette.text },
  ];
  const beside = (curve: (other: Forecast) => number[]): ChartSeries[] =>
    whatIf
      ? [
          {
            name: whatIf.name,
            x: YEARS,
            y: curve(whatIf.forecast),
            colour: palette.whatIf,
            line: "dashed",
          },
        ]
      : [];
  const banded = ({ low, median, high }: Forecast["internal_depth_mm"]): ChartSeries => ({
    name: "Median",
    x: YEARS,
    y: depths(median),
    band: { name: "5–95 %", low: depths(low), high: depths(high) },
  });
  const leakDepth = [
    {
      label: "Leak: 80 % of wall",
      value: units.toDisplay(forecast.leak_depth_mm, "mm"),
      colour: palette.repairText,
    },
  ];
  return (
    <Figures>
      <Figure title="Failure rate" note="Band: 5th to 95th percentile of corrosion growth.">
        <Chart
          {...shared}
          {...rateAxis(forecast.run, units, palette)}
          label="Failure rate over 30 years, with the inspection and repair thresholds"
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
            ...beside((other) => rates(other.rate_per_km_year)),
          ]}
        />
      </Figure>
      <Figure title="Probability that this segment has failed" note="From now, with no new work.">
        <Chart
          {...shared}
          label="Cumulative probability of failure over 30 years"
          y={{ title: "Cumulative probability", scale: "log", format: formatProbability }}
          series={[
            { name: "Total", x: YEARS, y: forecast.cumulative_probability },
            ...modes(forecast.cumulative_leak_probability, forecast.cumulative_burst_probability),
            ...beside((other) => other.cumulative_probability),
            // Year 0 is zero by definition, which has no place on a log axis.
          ].map((series) => ({ ...series, x: series.x.slice(1), y: series.y.slice(1) }))}
        />
      </Figure>
      {(["internal", "external"] as const).map((side) => (
        <Figure key={side} title={`Depth of ${side} corrosion`}>
          <Chart
            {...shared}
            label={`Depth of ${side} corrosion over 30 years, with the leak threshold`}
            y={depthAxis("Deepest unseen defect in a kilometre", units)}
            series={[
              banded(forecast[`${side}_depth_mm`]),
              ...beside((other) => depths(other[`${side}_depth_mm`].median)),
            ]}
            thresholds={leakDepth}
          />
        </Figure>
      ))}
      {forecast.sites.map(({ name, forecast: own, depths: read, rates: probed }, index) => {
        const readings = own ? read : probed;
        const unit = own ? "mm" : "mm/y";
        const points: ChartSeries = {
          name: "Readings",
          x: readings.map(({ at_years }) => at_years),
          y: readings.map(({ value }) => units.toDisplay(value, unit)),
          line: "points",
          colour: palette.text,
        };
        const since = Math.floor(Math.min(-1, ...points.x));
        const note = own
          ? `Its chance of failing in the chosen year is ${formatProbability(own.annual_probability[year])}.`
          : `${formatCount(readings.length, "reading")}, with an error of ${units.format(readings[0]?.error, unit)}. A probe updates the whole zone.`;
        return (
          <Figure key={index} title={`Measured: ${name}`} note={note}>
            <Chart
              {...shared}
              label={`Readings at ${name}`}
              x={{ title: x.title, min: since, max: own ? x.max : 0 }}
              y={
                own
                  ? depthAxis("Depth", units)
                  : { title: `Corrosion rate (${units.label(unit)})`, min: 0 }
              }
              series={own ? [banded(own.depth_mm), points] : [points]}
              thresholds={own ? leakDepth : []}
            />
          </Figure>
        );
      })}
    </Figures>
  );
}
