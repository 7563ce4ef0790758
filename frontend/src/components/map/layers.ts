/** The map's layers, bottom to top, as a function of what it shows. */
import type { GeoJSON } from "geojson";
import type {
  ExpressionSpecification,
  LayerSpecification,
  LineLayerSpecification,
} from "maplibre-gl";

import { HEALTH_LINES, HEALTH_STATES, healthColour, type Health } from "@/lib/health";
import type { Palette } from "@/lib/palette";

export interface MapOverlay {
  /** Names the layers `overlay-<id>-line`, `-point` and `-label`. */
  id: string;
  /** Lines and points; a point's `name` is its label. Keep the object while it has not changed. */
  data: GeoJSON;
  /** A halo under the pipelines, a solid line over them, a dashed one being drawn, shaded polygons, or points that each give their `colour` and `radius`. */
  kind: "selection" | "preview" | "draft" | "area" | "marks";
}

export const NETWORK_SOURCE = "network";
export const LOCAL_DETAIL_ZOOM = 5;
export const PIPELINE_LAYERS = [
  "pipelines",
  ...HEALTH_STATES.map((health) => `pipelines-${health}`),
];

// Without a glyph server, MapLibre draws labels with the page's own fonts.
const LETTERING = { "text-font": ["Inter Variable", "sans-serif"], "text-letter-spacing": 0.04 };
const HEALTH_LETTERS: Record<Health, string> = {
  repair: "r",
  inspect: "i",
  nothing: "n",
  not_assessed: "",
};
const ROUND = { "line-cap": "round", "line-join": "round" } as const;
const PIPELINES = { type: "line", source: NETWORK_SOURCE, "source-layer": "pipelines" } as const;

function isType(type: string): ExpressionSpecification {
  return ["==", ["geometry-type"], type];
}

/** Thinner on a continental view, where thousands of lines share the screen. */
function lineWidth(width: number): ExpressionSpecification {
  return ["interpolate", ["linear"], ["zoom"], 3, width * 0.45, 6.5, width, 13, width * 1.35];
}

function halo(palette: Palette, colour: string) {
  return { "text-color": colour, "text-halo-color": palette.land, "text-halo-width": 1.5 };
}

export function baseLayers(palette: Palette, hasRaster: boolean): LayerSpecification[] {
  const border = (source: string, colour: string, minzoom: number): LayerSpecification => ({
    id: `${source}-borders`,
    type: "line",
    source,
    minzoom,
    filter: isType("LineString"),
    paint: { "line-color": colour, "line-width": source === "countries" ? 1.2 : 0.9 },
  });
  const names = (source: string, minzoom: number, maxzoom: number): LayerSpecification => ({
    id: `${source}-names`,
    type: "symbol",
    source,
    minzoom,
    maxzoom,
    filter: isType("Point"),
    layout: {
      "text-field": ["get", "name"],
      ...LETTERING,
      "text-padding": 10,
      "symbol-sort-key": ["-", ["get", "area"]],
      ...(source === "counties"
        ? { "text-size": 11 }
        : { "text-size": 11.5, "text-transform": "uppercase", "text-letter-spacing": 0.14 }),
    },
    paint: halo(palette, palette.mapLabel),
  });
  const outlines: LayerSpecification[] = [
    { id: "water", type: "background", paint: { "background-color": palette.water } },
    {
      id: "land",
      type: "fill",
      source: "countries",
      filter: isType("Polygon"),
      paint: { "fill-color": palette.land },
    },
    {
      id: "graticule",
      type: "line",
      source: "graticule",
      minzoom: 8,
      paint: { "line-color": palette.boundary, "line-opacity": 0.55, "line-dasharray": [2, 4] },
    },
    border("counties", palette.minorBoundary, LOCAL_DETAIL_ZOOM),
    border("states", palette.boundary, 2),
    border("countries", palette.boundary, 0),
  ];
  // The outlines stay beneath a raster, and show wherever its server does not answer.
  if (hasRaster)
    return [
      ...outlines,
      { id: "raster", type: "raster", source: "raster", paint: { "raster-saturation": -0.7 } },
    ];
  return [
    ...outlines,
    {
      id: "graticule-names",
      type: "symbol",
      source: "graticule",
      minzoom: 8,
      layout: {
        "symbol-placement": "line",
        "symbol-spacing": 300,
        "text-field": ["get", "name"],
        ...LETTERING,
        "text-size": 10,
      },
      paint: halo(palette, palette.mapLabel),
    },
    names("counties", 8, 24),
    {
      id: "towns",
      type: "symbol",
      source: "towns",
      minzoom: LOCAL_DETAIL_ZOOM,
      filter: [">=", ["get", "thousands"], ["step", ["zoom"], 150, 6, 0]],
      layout: {
        "text-field": ["concat", "• ", ["get", "name"]],
        ...LETTERING,
        "text-size": ["step", ["get", "thousands"], 10.5, 250, 12],
        "text-anchor": "left",
        "text-offset": [-0.25, 0],
        "text-max-width": 30,
        "text-padding": 12,
        "symbol-sort-key": ["-", ["get", "thousands"]],
      },
      paint: halo(palette, palette.mapLabel),
    },
    names("states", 3.5, 9),
    names("countries", 1.5, 7),
  ];
}

export function healthFilter(health: Health, year: number): ExpressionSpecification {
  const letter: ExpressionSpecification = [
    "slice",
    ["coalesce", ["get", "health"], ""],
    year,
    year + 1,
  ];
  // Whatever is not a known letter counts as not assessed: it must neither vanish nor look healthy.
  if (health === "not_assessed") return ["match", letter, ["n", "i", "r"], false, true];
  return ["==", letter, HEALTH_LETTERS[health]];
}

export function pipelineLayers(palette: Palette, year: number | undefined): LayerSpecification[] {
  if (year === undefined) {
    return [
      {
        ...PIPELINES,
        id: "pipelines",
        layout: ROUND,
        paint: { "line-color": palette.nothing, "line-width": lineWidth(2.5) },
      },
    ];
  }
  return HEALTH_STATES.toReversed().flatMap((health) => {
    const { width, dashes } = HEALTH_LINES[health];
    const paint = { "line-color": healthColour(health, palette), "line-width": lineWidth(width) };
    const line: LineLayerSpecification = {
      ...PIPELINES,
      id: `pipelines-${health}`,
      filter: healthFilter(health, year),
      layout: ROUND,
      paint,
    };
    if (!dashes) return [line];
    // A faint solid line beneath keeps a stretch shorter than one dash in sight.
    return [
      {
        ...line,
        id: `${line.id}-bed`,
        paint: { ...paint, "line-opacity": health === "inspect" ? 0.4 : 0.2 },
      },
      { ...line, layout: { "line-join": "round" }, paint: { ...paint, "line-dasharray": dashes } },
    ];
  });
}

export function highlightLayer(palette: Palette, pipeline: number): LayerSpecification {
  return {
    ...PIPELINES,
    id: "highlight",
    filter: ["==", ["get", "pipeline"], pipeline],
    layout: { "line-join": "round" },
    paint: { "line-color": palette.accent, "line-opacity": 0.16, "line-width": lineWidth(14) },
  };
}

export function labelLayers(palette: Palette): LayerSpecification[] {
  const assets = { type: "symbol", source: NETWORK_SOURCE, "source-layer": "assets" } as const;
  const isStation: ExpressionSpecification = ["==", ["get", "kind"], "compressor_station"];
  return [
    {
      ...PIPELINES,
      id: "pipeline-names",
      type: "symbol",
      minzoom: 8,
      layout: {
        "symbol-placement": "line",
        "symbol-spacing": 450,
        "text-field": ["get", "name"],
        ...LETTERING,
        "text-size": 11,
        "text-offset": [0, 1.3],
      },
      paint: halo(palette, palette.muted),
    },
    {
      ...assets,
      id: "asset-names",
      filter: ["any", isStation, [">=", ["zoom"], 8]],
      layout: {
        "text-field": ["get", "name"],
        ...LETTERING,
        "text-size": ["case", isStation, 12.5, 11],
        "text-variable-anchor": ["top-left", "bottom-right", "left", "right", "top", "bottom"],
        "text-radial-offset": 1.2,
        "text-justify": "auto",
        "symbol-sort-key": ["case", isStation, 0, 1],
      },
      paint: halo(palette, palette.text),
    },
    {
      ...assets,
      id: "assets",
      layout: {
        "icon-image": ["get", "kind"],
        "icon-size": [
          "interpolate",
          ["linear"],
          ["zoom"],
          5,
          ["case", isStation, 0.7, 0.45],
          10,
          1,
        ],
        "icon-allow-overlap": true,
        "icon-padding": 0,
        "symbol-sort-key": ["case", isStation, 1, 0],
      },
    },
  ];
}

export function overlayLayers(
  palette: Palette,
  { id, kind }: Omit<MapOverlay, "data">,
): LayerSpecification[] {
  const source = `overlay-${id}`;
  if (kind === "area") {
    return [
      {
        id: `${source}-fill`,
        type: "fill",
        source,
        paint: { "fill-color": palette.accent, "fill-opacity": 0.1 },
      },
      {
        id: `${source}-line`,
        type: "line",
        source,
        paint: { "line-color": palette.accent, "line-dasharray": [3, 2] },
      },
    ];
  }
  if (kind === "marks") {
    return [
      // Beneath them all. As a stroke, each would hide its neighbour, and a dense row would turn white.
      {
        id: `${source}-halo`,
        type: "circle",
        source,
        filter: [">=", ["get", "radius"], 3],
        paint: { "circle-radius": ["+", ["get", "radius"], 2], "circle-color": palette.surface },
      },
      {
        id: `${source}-point`,
        type: "circle",
        source,
        layout: { "circle-sort-key": ["get", "radius"] },
        paint: {
          "circle-radius": ["get", "radius"],
          "circle-color": ["get", "colour"],
          "circle-opacity": ["step", ["zoom"], ["step", ["get", "radius"], 0, 3, 1], 13, 1],
        },
      },
    ];
  }
  const strokes = {
    selection: { "line-width": lineWidth(20), "line-opacity": 0.45 },
    preview: { "line-width": lineWidth(3) },
    draft: { "line-width": 3, "line-dasharray": [1.5, 1.5] },
  };
  return [
    {
      id: `${source}-line`,
      type: "line",
      source,
      filter: isType("LineString"),
      layout: ROUND,
      paint: { "line-color": palette.accent, ...strokes[kind] },
    },
    {
      id: `${source}-point`,
      type: "circle",
      source,
      filter: isType("Point"),
      paint: {
        "circle-radius": kind === "selection" ? 13 : 4.5,
        "circle-color": kind === "selection" ? palette.accent : palette.surface,
        "circle-opacity": kind === "selection" ? 0.2 : 1,
        "circle-stroke-color": palette.accent,
        "circle-stroke-width": 2,
      },
    },
    {
      id: `${source}-label`,
      type: "symbol",
      source,
      filter: ["all", isType("Point"), ["has", "name"]],
      layout: {
        "text-field": ["get", "name"],
        ...LETTERING,
        "text-size": 11,
        "text-anchor": "top",
        "text-offset": [0, 0.9],
      },
      paint: halo(palette, palette.text),
    },
  ];
}
