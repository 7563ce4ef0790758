import type { BarSeriesOption, CustomSeriesOption, LineSeriesOption } from "echarts/charts";
import type { GridComponentOption, TooltipComponentOption } from "echarts/components";
import type { ComposeOption } from "echarts/core";

import { formatNumber, formatScientific, formatTime, MISSING } from "@/lib/format";
import { FONT_FAMILY, type Palette } from "@/lib/palette";

type Values = readonly (number | null)[];

export interface ChartSeries {
  name: string;
  /** Years, measures, or milliseconds since 1970 on a time axis. */
  x: readonly number[];
  /** In the unit the axis names. Null leaves a gap. */
  y: Values;
  band?: { name: string; low: Values; high: Values };
  colour?: string;
  /** Of its points, in pixels. */
  size?: number;
  line?: "solid" | "dashed" | "dotted" | "points" | "bars";
}

export interface ChartAxis {
  /** What is plotted and its unit: "Depth (% of wall)". */
  title: string;
  scale?: "linear" | "log" | "time";
  min?: number;
  max?: number;
  /** Writes a value in the tooltip. */
  format?: (value: number) => string;
  formatTick?: (value: number) => string;
  inverse?: boolean;
  /** An x axis then reaches round numbers beyond its data. */
  isPadded?: boolean;
}

export interface ChartSpec {
  x: ChartAxis;
  y: ChartAxis;
  series: ChartSeries[];
  thresholds?: { value: number; label: string; colour?: string }[];
  /** A vertical line, such as the selected year. */
  markerX?: number;
}

type Option = ComposeOption<
  | BarSeriesOption
  | LineSeriesOption
  | CustomSeriesOption
  | GridComponentOption
  | TooltipComponentOption
>;

const MOST_DECADES = 9;

export function seriesColour(series: ChartSeries, index: number, palette: Palette): string {
  return (
    series.colour ?? (index === 0 ? palette.accent : index === 1 ? palette.text : palette.nothing)
  );
}

function extent({ series, thresholds = [] }: ChartSpec, keep: (value: number) => boolean) {
  const columns = series.flatMap(({ y, band }) => (band ? [y, band.low, band.high] : [y]));
  let [low, high] = [Infinity, -Infinity];
  for (const value of [...columns.flat(), ...thresholds.map((threshold) => threshold.value)]) {
    if (value !== null && keep(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? { low, high } : undefined;
}

/** Whole decades that hold the largest value and every threshold, and reach down as far as is useful. */
export function logRange(spec: ChartSpec): { min: number; max: number } {
  const { low, high } = extent(spec, (value) => value > 0) ?? { low: 1e-9, high: 1e-6 };
  // A value on a decade gets room above it, but a certain event no axis that runs to 10.
  const top = Math.min(Math.ceil(Math.log10(high) + 1e-9), high <= 1 ? 0 : Infinity);
  const belowThresholds = (spec.thresholds ?? []).map(
    ({ value }) => Math.floor(Math.log10(value)) - 1,
  );
  const bottom = Math.min(
    Math.max(Math.floor(Math.log10(low)), top - MOST_DECADES),
    top - 1,
    ...belowThresholds,
  );
  return { min: spec.y.min ?? Number(`1e${bottom}`), max: spec.y.max ?? Number(`1e${top}`) };
}

function formatter(axis: ChartAxis): (value: number) => string {
  if (axis.format) return axis.format;
  if (axis.scale === "time") return formatTime;
  return axis.scale === "log"
    ? (value) => formatScientific(value)
    : (value) => formatNumber(value, 2);
}

/** The tooltip's lines. They give the true values, also those below the floor of a log axis. */
export function describePoint(spec: ChartSpec, x: number): string[] {
  const write = (value: number | null | undefined) =>
    value == null ? MISSING : formatter(spec.y)(value);
  const lines = spec.series.flatMap(({ name, x: xs, y, band }) => {
    const index = xs.indexOf(x);
    if (index < 0) return [];
    const range = band
      ? `  (${band.name}: ${write(band.low[index])} to ${write(band.high[index])})`
      : "";
    return `${name}: ${write(y[index])}${range}`;
  });
  return [formatter(spec.x)(x), ...lines];
}

/** Outlines of a band, one for each stretch without a gap. */
function bandOutlines({ x, band }: ChartSeries, floor: number): number[][][] {
  const stretches: { x: number; low: number; high: number }[][] = [[]];
  x.forEach((position, index) => {
    const [low, high] = [band?.low[index], band?.high[index]];
    if (low == null || high == null) stretches.push([]);
    else
      stretches
        .at(-1)
        ?.push({ x: position, low: Math.max(low, floor), high: Math.max(high, floor) });
  });
  return stretches
    .filter((stretch) => stretch.length > 1)
    .map((stretch) => [
      ...stretch.map((p) => [p.x, p.high]),
      ...stretch.toReversed().map((p) => [p.x, p.low]),
    ]);
}

export function buildOption(spec: ChartSpec, palette: Palette): Option {
  const isLog = spec.y.scale === "log";
  const range = isLog ? logRange(spec) : { min: spec.y.min, max: spec.y.max };
  // Values too small for a log axis, zero among them, run out through its floor.
  const floor = isLog && range.min ? range.min / 10 : -Infinity;
  const label = { color: palette.muted, fontSize: 11, hideOverlap: true };

  const bands = spec.series.flatMap((series, index) =>
    bandOutlines(series, floor).map((outline): CustomSeriesOption => ({
      type: "custom",
      silent: true,
      clip: true,
      tooltip: { show: false },
      data: outline,
      renderItem: ({ dataIndexInside }, api) =>
        dataIndexInside > 0
          ? null
          : {
              type: "polygon",
              shape: { points: outline.map((point) => api.coord(point)) },
              style: { fill: seriesColour(series, index, palette), opacity: 0.15 },
            },
    })),
  );

  const lines = spec.series.map((series, index): LineSeriesOption | BarSeriesOption => {
    const common = {
      name: series.name,
      color: seriesColour(series, index, palette),
      data: series.x.map((x, i) => [x, series.y[i] == null ? null : Math.max(series.y[i], floor)]),
      emphasis: { disabled: true },
    };
    if (series.line === "bars") return { ...common, type: "bar", barMaxWidth: 28 };
    const asPoints = series.line === "points";
    return {
      ...common,
      type: "line",
      showSymbol: asPoints || series.x.length === 1,
      symbol: "circle",
      symbolSize: series.size ?? 6,
      lineStyle: {
        width: asPoints ? 0 : index === 0 ? 2.25 : 1.5,
        type: series.line === "points" ? "solid" : series.line,
      },
    };
  });

  const thresholds = spec.thresholds ?? [];
  const firstX = spec.series[0]?.x[0];
  const guides: LineSeriesOption = {
    type: "line",
    // Unseen points keep each threshold inside the axis.
    data: firstX === undefined ? [] : thresholds.map(({ value }) => [firstX, value]),
    symbol: "none",
    lineStyle: { opacity: 0 },
    tooltip: { show: false },
    markLine: {
      silent: true,
      symbol: "none",
      // The default rounds to two places, which would put a threshold of 1e-5 at zero.
      precision: 20,
      data: [
        ...thresholds.map(({ value, label: text, colour = palette.muted }) => ({
          yAxis: value,
          lineStyle: { color: colour, type: "dashed" as const, width: 1.25 },
          label: {
            formatter: () => text,
            position: "insideStartTop" as const,
            color: colour,
            fontSize: 11,
            fontWeight: 600,
            textBorderColor: palette.surface,
            textBorderWidth: 3,
          },
        })),
        ...(spec.markerX === undefined
          ? []
          : [
              {
                xAxis: spec.markerX,
                lineStyle: { color: palette.muted, type: "solid" as const, width: 1 },
                label: { show: false },
              },
            ]),
      ],
    },
  };

  const xAxis = {
    name: spec.x.title,
    nameLocation: "middle" as const,
    nameGap: 22,
    nameTextStyle: label,
    ...(spec.x.isPadded
      ? { scale: true }
      : { min: spec.x.min ?? "dataMin", max: spec.x.max ?? "dataMax" }),
    axisLabel: { ...label, ...(spec.x.formatTick && { formatter: spec.x.formatTick }) },
    axisLine: { onZero: false, lineStyle: { color: palette.boundary } },
    axisTick: { lineStyle: { color: palette.boundary } },
    splitLine: { show: false },
  };
  const yAxis = {
    ...range,
    inverse: spec.y.inverse,
    splitNumber: isLog ? MOST_DECADES : 4,
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: {
      ...label,
      formatter:
        spec.y.formatTick ??
        ((value: number) =>
          isLog ? formatScientific(value, { bare: true }) : formatNumber(value, 4)),
    },
    splitLine: { lineStyle: { color: palette.border, opacity: 0.7 } },
  };

  return {
    animation: false,
    useUTC: true,
    textStyle: { fontFamily: FONT_FAMILY },
    grid: {
      left: 4,
      right: 12,
      top: 10,
      bottom: 2,
      outerBoundsMode: "same",
      outerBoundsContain: "all",
    },
    xAxis: spec.x.scale === "time" ? { ...xAxis, type: "time" } : { ...xAxis, type: "value" },
    yAxis: isLog ? { ...yAxis, type: "log" } : { ...yAxis, type: "value", scale: true },
    tooltip: {
      trigger: "axis",
      confine: true,
      backgroundColor: palette.surface,
      borderColor: palette.border,
      textStyle: { color: palette.text, fontSize: 12 },
      // An element, not markup: series names can be the user's own text.
      formatter: (params) => {
        const [x] = [params].flat()[0]?.value as [number];
        const element = document.createElement("div");
        element.style.whiteSpace = "pre-line";
        element.textContent = describePoint(spec, x).join("\n");
        return element;
      },
    },
    series: [...bands, ...lines, guides],
  };
}
