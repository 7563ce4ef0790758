import type { GeoJSON } from "geojson";
import type {
  GeoJSONSource,
  LayerSpecification,
  Map as MapLibre,
  VectorTileSource,
} from "maplibre-gl";

import type { Palette } from "@/lib/palette";

import {
  baseLayers,
  highlightLayer,
  labelLayers,
  NETWORK_SOURCE,
  overlayLayers,
  pipelineLayers,
  type MapOverlay,
} from "./layers";
import { ASSET_KINDS, drawSymbol, SYMBOL_PIXEL_RATIO } from "./symbols";

export interface Scene {
  palette: Palette;
  tileUrl: string | undefined;
  rasterUrl: string | undefined;
  year: number | undefined;
  highlightPipeline: number | undefined;
  overlays: MapOverlay[];
}

const TILE_MAX_ZOOM = 14;

function sceneLayers({ palette, tileUrl, rasterUrl, year, highlightPipeline, overlays }: Scene) {
  const overlaid = (beneath: boolean) =>
    overlays
      .filter(({ kind }) => (kind === "selection" || kind === "area") === beneath)
      .flatMap((overlay) => overlayLayers(palette, overlay));
  return [
    ...baseLayers(palette, Boolean(rasterUrl)),
    ...(tileUrl && highlightPipeline !== undefined
      ? [highlightLayer(palette, highlightPipeline)]
      : []),
    ...overlaid(true),
    ...(tileUrl ? [...pipelineLayers(palette, year), ...labelLayers(palette)] : []),
    ...overlaid(false),
  ];
}

const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
const withoutFilter = (layer: LayerSpecification) => ({ ...layer, filter: undefined });

/** Returns a function that brings the map to a scene, touching only what differs from the last one. */
export function scenePainter(map: MapLibre): (scene: Scene) => void {
  let previous: Scene | undefined;
  let shown = new Map<string, LayerSpecification>();
  const overlayData = new Map<string, GeoJSON>();

  function paintTiles(tileUrl: string) {
    const source = map.getSource<VectorTileSource>(NETWORK_SOURCE);
    if (source && map.isSourceLoaded(NETWORK_SOURCE)) return void source.setTiles([tileUrl]);
    // setTiles does not blink, but a tile that is still on its way would keep its old health for good.
    for (const [id, layer] of shown) {
      if (!("source" in layer) || layer.source !== NETWORK_SOURCE) continue;
      map.removeLayer(id);
      shown.delete(id);
    }
    if (source) map.removeSource(NETWORK_SOURCE);
    map.addSource(NETWORK_SOURCE, { type: "vector", tiles: [tileUrl], maxzoom: TILE_MAX_ZOOM });
  }

  function paintSources({ tileUrl, rasterUrl, overlays }: Scene) {
    if (rasterUrl && !map.getSource("raster")) {
      map.addSource("raster", { type: "raster", tiles: [rasterUrl], tileSize: 256, maxzoom: 19 });
    }
    if (tileUrl && tileUrl !== previous?.tileUrl) paintTiles(tileUrl);
    for (const { id, data } of overlays) {
      const source = map.getSource<GeoJSONSource>(`overlay-${id}`);
      if (!source) map.addSource(`overlay-${id}`, { type: "geojson", data });
      else if (overlayData.get(id) !== data) void source.setData(data);
      overlayData.set(id, data);
    }
  }

  function paintSymbols(palette: Palette) {
    for (const kind of ASSET_KINDS) {
      if (map.hasImage(kind)) map.removeImage(kind);
      map.addImage(kind, drawSymbol(kind, palette), { pixelRatio: SYMBOL_PIXEL_RATIO });
    }
  }

  function paintLayers(layers: LayerSpecification[]) {
    const wanted = new Map(layers.map((layer) => [layer.id, layer]));
    for (const [id, old] of shown) {
      const layer = wanted.get(id);
      if (!layer || !isSame(withoutFilter(layer), withoutFilter(old))) map.removeLayer(id);
      else if ("filter" in layer && !isSame(layer, old)) map.setFilter(id, layer.filter);
    }
    let above: string | undefined;
    for (const layer of layers.toReversed()) {
      if (!map.getLayer(layer.id)) map.addLayer(layer, above);
      above = layer.id;
    }
    shown = wanted;
  }

  return (scene) => {
    paintSources(scene);
    if (scene.palette !== previous?.palette) paintSymbols(scene.palette);
    paintLayers(sceneLayers(scene));
    previous = scene;
  };
}
