import type { Schemas } from "@/api/client";
import { Chart, Figure, Figures, type ChartSeries } from "@/components/chart/Chart";
import { depthAxis, rateAxis } from "@/components/forecast/rateChart";
import { when } from "@/lib/forecast";
import { formatProbability } from "@/lib/format";
import { usePalette } from "@/lib/palette";
import { useUnits } from "@/lib/units";

import { useProfile, type Place, type Profile, type WhatIf } from "./queries";

type Row = Schemas["ProfileSegment"];

const CONDITIONS = [
  ["operating_pressure_mpa", "Pressure", "MPa"],
  ["gas_temperature_c", "Temperature", "degC"],
  ["gas_velocity_m_s", "Gas velocity", "m/s"],
  ["wall_shear_pa", "Wall shear stress", "Pa"],
] as const;

interface AlongTabProps {
  profile: Profile;
  place: Place;
  year: number;
  whatIf: WhatIf | undefined;
  onPick: (at: number) => void;
}

export function AlongTab({
  profile: { run, segments },
  place,
  year,
  whatIf,
  onPick,
}: AlongTabProps) {
  const units = useUnits();
  const palette = usePalette();
  const other = useProfile(place.pipeline, year, place.version, whatIf?.id).data?.segments;
  if (!run) return null;
  const along = (measure: number) => units.toDisplay(measure, "measure_m");

  /** Level across each segment, and broken where the pipe is not assessed. */
  const steps = (rows: Row[], value: (row: Row) => number, unit: string) => {
    const points = rows.flatMap((row, index) => {
      const y = units.toDisplay(value(row), unit);
      const gap = rows[index + 1]?.start_m === row.end_m ? [] : [[row.end_m, null] as const];
      return [[row.start_m, y] as const, [row.end_m - 0.0005, y] as const, ...gap];
    });
    return { x: points.map(([measure]) => along(measure)), y: points.map(([, y]) => y) };
  };
  const compared = (
    name: string,
    value: (row: Row) => number,
    unit: string,
    band?: [typeof value, typeof value],
  ): ChartSeries[] => [
    {
      name,
      ...steps(segments, value, unit),
      band: band && {
        name: "5–95 %",
        low: steps(segments, band[0], unit).y,
        high: steps(segments, band[1], unit).y,
      },
    },
    ...(whatIf && other
      ? [
          {
            name: whatIf.name,
            ...steps(other, value, unit),
            colour: palette.whatIf,
            line: "dashed" as const,
          },
        ]
      : []),
  ];
  const shared = {
    x: {
      title: `Measure (${units.label("measure_m")})`,
      formatTick: (value: number) => String(Number(value.toFixed(2))),
    },
    markerX: along(place.at),
    onPick: (x: number) => onPick(units.fromDisplay(x, "measure_m")),
    height: "14rem",
  };
  const time = when(year, run.as_of);
  return (
    <Figures>
      <Figure title={`Failure rate ${time}`}>
        <Chart
          {...shared}
          {...rateAxis(run, units, palette)}
          label="Failure rate against distance"
          series={compared("Current", (row) => row.rate_per_km_year, "per_km_year", [
            (row) => row.rate_low_per_km_year,
            (row) => row.rate_high_per_km_year,
          ])}
        />
      </Figure>
      <Figure
        title={
          year
            ? `Probability that a segment has failed ${time}`
            : "Probability that a segment fails within a year"
        }
      >
        <Chart
          {...shared}
          label="Probability of failure against distance"
          y={{
            title: "Of each segment: a shorter one has less",
            scale: "log",
            format: formatProbability,
          }}
          series={compared(
            "Current",
            (row) => (year ? row.cumulative_probability : row.annual_probability),
            "",
          )}
        />
      </Figure>
      {(["internal", "external"] as const).map((side) => {
        const depth = (row: Row) => row[`${side}_depth_mm`];
        const sites = segments.flatMap((row) => row.sites).filter((site) => site.side === side);
        const measured: ChartSeries = {
          name: "Measured places",
          x: sites.map(({ measure_m }) => along(measure_m)),
          y: sites.map(({ depth_mm }) => units.toDisplay(depth_mm, "mm")),
          line: "points",
          colour: palette.text,
        };
        return (
          <Figure key={side} title={`Depth of ${side} corrosion ${time}`}>
            <Chart
              {...shared}
              label={`Depth of ${side} corrosion against distance`}
              y={depthAxis("Deepest in a kilometre", units)}
              series={[
                ...compared("Median", (row) => depth(row).median, "mm", [
                  (row) => depth(row).low,
                  (row) => depth(row).high,
                ]),
                {
                  name: "Leak depth",
                  ...steps(segments, (row) => row.leak_depth_mm, "mm"),
                  line: "dashed",
                  colour: palette.repairText,
                },
                ...(sites.length > 0 ? [measured] : []),
              ]}
            />
          </Figure>
        );
      })}
      {CONDITIONS.map(([name, title, unit]) => (
        <Figure key={name} title={title}>
          <Chart
            {...shared}
            height="10rem"
            label={`${title} against distance`}
            y={{ title: `The mean that the forecast takes (${units.label(unit)})` }}
            series={compared("Current", (row) => row[name], unit)}
          />
        </Figure>
      ))}
    </Figures>
  );
}
