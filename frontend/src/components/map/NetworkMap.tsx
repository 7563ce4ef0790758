import Add from "@mui/icons-material/Add";
import CropFree from "@mui/icons-material/CropFree";
import Remove from "@mui/icons-material/Remove";
import Alert from "@mui/material/Alert";
import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import IconButton from "@mui/material/IconButton";
import Paper from "@mui/material/Paper";
import { ScaleControl, type Map as MapLibre, type MapMouseEvent } from "maplibre-gl";
import { useEffect, useEffectEvent, useMemo, useRef, useState, type ReactNode } from "react";

import { ErrorState } from "@/components/States";
import { usePalette } from "@/lib/palette";
import { useSession } from "@/lib/session";

import { createMap } from "./createMap";
import { NETWORK_SOURCE, PIPELINE_LAYERS, type MapOverlay } from "./layers";
import { MapContext } from "./MapMarker";
import { scenePainter } from "./scene";
import type { AssetKind } from "./symbols";

export { boundsOf, type Bounds } from "./geometry";
export type { MapOverlay } from "./layers";

export interface MapClick {
  lon: number;
  lat: number;
  /** Whether a pipeline is under the pointer. Tiles give its id only from zoom 7. */
  onPipeline: boolean;
  pipeline: number | undefined;
  asset: { id: number; kind: AssetKind; name: string } | undefined;
}

interface NetworkMapProps {
  label: string;
  /** Shows the stored pipelines and assets. A new `version` (the API's `map_version`) reloads them. */
  tiles?: { version: string | number; network?: number | undefined };
  /** Colours the pipelines by their health in this forecast year. Without it they are grey. */
  year?: number;
  highlightPipeline?: number;
  /** West, south, east, north. The map fits them whenever their values change. */
  bounds?: readonly number[] | null;
  /** Where to go for now, as to one segment. The fit button still returns to `bounds`. */
  focus?: readonly number[];
  focusZoom?: number;
  overlays?: MapOverlay[];
  onClick?: (click: MapClick) => void;
  cursor?: "crosshair";
  /** Drawn over the map: legends, toolbars, `MapMarker`s. */
  children?: ReactNode;
}

const HIT_RADIUS_PX = 8;
const TILE_RETRY_MS = 15_000;

function tileUrl({ version, network }: NonNullable<NetworkMapProps["tiles"]>): string {
  const query = new URLSearchParams({ v: String(version) });
  if (network !== undefined) query.set("network", String(network));
  return `${location.origin}/api/v1/tiles/{z}/{x}/{y}.mvt?${query}`;
}

function describeClick({ target: map, point, lngLat }: MapMouseEvent): MapClick {
  const within = (radius: number, layers: string[]) =>
    map.queryRenderedFeatures(
      [
        [point.x - radius, point.y - radius],
        [point.x + radius, point.y + radius],
      ],
      { layers: layers.filter((id) => map.getLayer(id)) },
    )[0];
  const line = within(2, PIPELINE_LAYERS) ?? within(HIT_RADIUS_PX, PIPELINE_LAYERS);
  const asset = within(2, ["assets"]);
  return {
    lon: lngLat.wrap().lng,
    lat: lngLat.lat,
    onPipeline: line !== undefined,
    pipeline: line?.properties.pipeline as number | undefined,
    asset: asset && ({ id: asset.id, ...asset.properties } as MapClick["asset"]),
  };
}

function fit(map: MapLibre, bounds: readonly number[], maxZoom: number, duration: number) {
  const [west = 0, south = 0, east = 0, north = 0] = bounds;
  const latitude = (degrees: number) => Math.max(-85, Math.min(85, degrees));
  const { clientWidth, clientHeight } = map.getContainer();
  const padding = Math.min(64, clientWidth / 8, clientHeight / 8);
  map.fitBounds([west, latitude(south), east < west ? east + 360 : east, latitude(north)], {
    padding,
    maxZoom,
    duration,
  });
}

/** The map. It fills its parent, and its element's `map` property is the MapLibre instance. */
export function NetworkMap(props: NetworkMapProps) {
  const {
    label,
    tiles,
    year,
    highlightPipeline,
    bounds,
    focus,
    focusZoom = 10.5,
    overlays = [],
    onClick,
    cursor,
  } = props;
  const palette = usePalette();
  const session = useSession();
  const container = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<MapLibre>();
  const [failure, setFailure] = useState<unknown>();
  const [tilesFailed, setTilesFailed] = useState(false);

  const handleClick = useEffectEvent((event: MapMouseEvent) => onClick?.(describeClick(event)));
  const handleHover = useEffectEvent((event: MapMouseEvent) => {
    const hit = onClick && !cursor && !event.target.isMoving() ? describeClick(event) : undefined;
    event.target.getCanvas().style.cursor =
      cursor ?? (hit?.onPipeline || hit?.asset ? "pointer" : "");
  });

  useEffect(() => {
    const element = container.current;
    let instance: MapLibre | undefined;
    let isCancelled = false;
    const start = () => {
      if (isCancelled || !element) return;
      instance = createMap(element);
      instance.on("style.load", () => setMap(instance));
      instance.on("click", (event) => handleClick(event));
      instance.on("mousemove", (event) => handleHover(event));
      instance.on("error", (event) => {
        if (!("sourceId" in event)) console.error(event.error);
        else if (event.sourceId === NETWORK_SOURCE) setTilesFailed(true);
      });
      Object.assign(element, { map: instance });
    };
    // Labels are drawn once, so their font has to be there first.
    document.fonts.load('12px "Inter Variable"').then(start, start).catch(setFailure);
    return () => {
      isCancelled = true;
      instance?.remove();
    };
  }, []);

  const paint = useMemo(() => map && scenePainter(map), [map]);
  useEffect(() => {
    const rasterUrl = session.basemap_tile_url || undefined;
    paint?.({
      palette,
      tileUrl: tiles && tileUrl(tiles),
      rasterUrl,
      year,
      highlightPipeline,
      overlays,
    });
  });

  const hasFitted = useRef(false);
  const boundsKey = bounds?.join();
  useEffect(() => {
    if (!map || !boundsKey) return;
    fit(map, boundsKey.split(",").map(Number), 14, hasFitted.current ? 500 : 0);
    hasFitted.current = true;
  }, [map, boundsKey]);

  useEffect(() => {
    if (map && focus) fit(map, focus, focusZoom, 600);
  }, [map, focus, focusZoom]);

  useEffect(() => {
    if (!map) return;
    const scale = new ScaleControl({ unit: session.unit_system === "us" ? "imperial" : "metric" });
    map.addControl(scale, "bottom-right");
    return () => void (map.hasControl(scale) && map.removeControl(scale));
  }, [map, session.unit_system]);

  const reloadTiles = () => {
    setTilesFailed(false);
    map?.refreshTiles(NETWORK_SOURCE);
  };
  const reloadLater = useEffectEvent(reloadTiles);
  useEffect(() => {
    if (!tilesFailed) return;
    const timer = setTimeout(() => reloadLater(), TILE_RETRY_MS);
    return () => clearTimeout(timer);
  }, [tilesFailed]);

  if (failure) {
    return (
      <ErrorState
        title="The map cannot be drawn"
        error={new Error("It needs WebGL, which this browser lacks or has turned off.")}
      />
    );
  }
  return (
    <Box
      sx={{
        position: "relative",
        height: "100%",
        minHeight: 200,
        overflow: "hidden",
        bgcolor: palette.land,
        "& .maplibregl-map": {
          position: "absolute",
          inset: 0,
          isolation: "isolate",
          font: "inherit",
        },
        "& .maplibregl-ctrl-scale": {
          bgcolor: "transparent",
          color: "text.secondary",
          borderColor: "text.secondary",
          borderWidth: 1,
          fontSize: 11,
        },
      }}
    >
      <div ref={container} role="group" aria-label={label} data-testid="map" />
      <Paper
        variant="outlined"
        sx={{
          position: "absolute",
          top: 10,
          right: 10,
          display: "grid",
          "& button": { borderRadius: 1 },
        }}
      >
        <IconButton size="small" aria-label="Zoom in" title="Zoom in" onClick={() => map?.zoomIn()}>
          <Add fontSize="small" />
        </IconButton>
        <IconButton
          size="small"
          aria-label="Zoom out"
          title="Zoom out"
          onClick={() => map?.zoomOut()}
        >
          <Remove fontSize="small" />
        </IconButton>
        {bounds && (
          <IconButton
            size="small"
            aria-label="Fit to view"
            title="Fit to view"
            onClick={() => map && fit(map, bounds, 14, 500)}
          >
            <CropFree fontSize="small" />
          </IconButton>
        )}
      </Paper>
      <Box
        sx={{
          position: "absolute",
          bottom: 0,
          left: 0,
          px: 0.75,
          bgcolor: palette.land,
          fontSize: 10,
          color: palette.mapLabel,
          pointerEvents: "none",
        }}
      >
        Natural Earth · US Census · GeoNames (CC BY 4.0)
      </Box>
      <MapContext value={map}>{props.children}</MapContext>
      {tilesFailed && (
        <Alert
          severity="warning"
          action={
            <Button color="inherit" size="small" onClick={reloadTiles}>
              Try again
            </Button>
          }
          sx={{ position: "absolute", bottom: 36, right: 10, py: 0 }}
        >
          Some pipelines could not be loaded.
        </Alert>
      )}
    </Box>
  );
}
