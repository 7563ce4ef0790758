import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";
import { BarChart, CustomChart, LineChart } from "echarts/charts";
import { GridComponent, MarkLineComponent, TooltipComponent } from "echarts/components";
import { init, use as register, type ECharts } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { useEffect, useEffectEvent, useRef, type ReactNode } from "react";

import { formatUsd } from "@/lib/format";
import { usePalette } from "@/lib/palette";

import { buildOption, seriesColour, type ChartAxis, type ChartSpec } from "./option";

export type { ChartAxis, ChartSeries, ChartSpec } from "./option";

register([
  BarChart,
  LineChart,
  CustomChart,
  GridComponent,
  MarkLineComponent,
  TooltipComponent,
  SVGRenderer,
]);

const DASHES = { solid: undefined, dashed: "5 3", dotted: "2 2", bars: undefined };

export function usdAxis(title: string): ChartAxis {
  return { title, min: 0, format: formatUsd, formatTick: (usd) => formatUsd(usd, { bare: true }) };
}

interface ChartProps extends ChartSpec {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  height?: number | string;
  /** Gets the x of a click in the plot. */
  onPick?: (x: number) => void;
}

/** Lines with bands and thresholds. Values come in display units: convert them with `useUnits`. */
export function Chart({ label, height = 220, onPick, ...spec }: ChartProps) {
  const palette = usePalette();
  const container = useRef<HTMLDivElement>(null);
  const chart = useRef<ECharts>(null);
  const pick = useEffectEvent((x: number) => onPick?.(x));

  useEffect(() => {
    const element = container.current;
    if (!element) return;
    const size = () => ({ width: element.clientWidth || 300, height: element.clientHeight || 150 });
    const instance = init(element, null, { renderer: "svg", ...size() });
    const observer = new ResizeObserver(() => instance.resize(size()));
    observer.observe(element);
    instance.getZr().on("click", ({ offsetX, offsetY }) => {
      const point = [offsetX, offsetY];
      if (instance.containPixel("grid", point))
        pick(instance.convertFromPixel("grid", point)[0] ?? 0);
    });
    chart.current = instance;
    return () => {
      observer.disconnect();
      instance.dispose();
    };
  }, []);

  useEffect(() => {
    chart.current?.setOption(buildOption(spec, palette), { replaceMerge: ["series", "yAxis"] });
  });

  const banded = spec.series.findIndex((series) => series.band);
  return (
    <Box sx={{ height, display: "flex", flexDirection: "column", minWidth: 0 }}>
      <Box sx={{ display: "flex", flexWrap: "wrap", columnGap: 1.25, px: 0.5 }}>
        <Typography variant="caption" color="textSecondary" sx={{ mr: "auto" }}>
          {spec.y.title}
        </Typography>
        {spec.series.length > 1 &&
          spec.series.map((series, index) => (
            <Key key={index} name={series.name}>
              {series.line === "points" ? (
                <circle cx={8} cy={5} r={3} fill={seriesColour(series, index, palette)} />
              ) : (
                <path
                  d="M0 5h16"
                  stroke={seriesColour(series, index, palette)}
                  strokeWidth={2}
                  strokeDasharray={DASHES[series.line ?? "solid"]}
                />
              )}
            </Key>
          ))}
        {spec.series[banded] && (
          <Key name={spec.series[banded].band?.name}>
            <rect
              width={16}
              height={10}
              fill={seriesColour(spec.series[banded], banded, palette)}
              opacity={0.2}
            />
          </Key>
        )}
      </Box>
      <Box sx={{ flex: 1, minHeight: 0, position: "relative" }}>
        <Box sx={{ position: "absolute", inset: 0 }}>
          <div ref={container} role="img" aria-label={label} style={{ height: "100%" }} />
        </Box>
      </Box>
    </Box>
  );
}

function Key({ name, children }: { name: ReactNode; children: ReactNode }) {
  return (
    <Typography
      variant="caption"
      color="textSecondary"
      sx={{ display: "flex", alignItems: "center", gap: 0.5 }}
    >
      <svg width={16} height={10} aria-hidden>
        {children}
      </svg>
      {name}
    </Typography>
  );
}

export function Figure({
  title,
  note,
  children,
}: {
  title: string;
  note?: ReactNode;
  children: ReactNode;
}) {
  return (
    <Box component="figure" aria-label={title} sx={{ m: 0, minWidth: 0 }}>
      <Typography variant="h3" sx={{ px: 0.5 }}>
        {title}
      </Typography>
      {children}
      {note && (
        <Typography variant="caption" component="p" color="textSecondary" sx={{ px: 0.5 }}>
          {note}
        </Typography>
      )}
    </Box>
  );
}

/** Figures in as many columns as fit. */
export function Figures({ children }: { children: ReactNode }) {
  const columns = "repeat(auto-fit, minmax(min(max(22rem, 34%), 100%), 1fr))";
  return (
    <Box sx={{ display: "grid", gridTemplateColumns: columns, gap: 2, p: 1.5 }}>{children}</Box>
  );
}
