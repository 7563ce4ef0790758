import "maplibre-gl/dist/maplibre-gl.css";

import { Map as MapLibre, setWorkerUrl, type GeoJSONSource } from "maplibre-gl";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url";

import { loadAtlas, type Atlas } from "./basemap";
import { collection, graticule } from "./geometry";
import { LOCAL_DETAIL_ZOOM } from "./layers";

setWorkerUrl(workerUrl);

/** A north-up map that keeps its base map's sources filled. Throws where WebGL is missing. */
export function createMap(container: HTMLElement): MapLibre {
  const empty = () => ({ type: "geojson" as const, data: collection(), maxzoom: 12 });
  const map = new MapLibre({
    container,
    style: {
      version: 8,
      sources: {
        countries: empty(),
        states: empty(),
        counties: empty(),
        towns: empty(),
        graticule: { ...empty(), maxzoom: 18 },
      },
      layers: [],
    },
    center: [-40, 35],
    zoom: 1.5,
    maxZoom: 18,
    maxPitch: 0,
    dragRotate: false,
    attributionControl: false,
    fadeDuration: 0,
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();

  let isRemoved = false;
  const requested = new Set<Atlas>();
  const show = (atlas: Atlas) => {
    if (requested.has(atlas)) return;
    requested.add(atlas);
    loadAtlas(atlas).then(
      (data) => isRemoved || void map.getSource<GeoJSONSource>(atlas)?.setData(data),
      () => requested.delete(atlas), // The next move of the map tries again.
    );
  };
  const fillView = () => {
    show("countries");
    show("states");
    const view = map.getBounds();
    const lines = graticule([view.getWest(), view.getSouth(), view.getEast(), view.getNorth()]);
    void map.getSource<GeoJSONSource>("graticule")?.setData(lines);
  };
  map.on("style.load", () => {
    fillView();
    map.on("moveend", fillView);
  });
  // Local detail waits its turn, since one worker prepares both it and the pipelines.
  map.on("idle", () => {
    if (map.getZoom() < LOCAL_DETAIL_ZOOM) return;
    show("counties");
    show("towns");
  });
  map.on("remove", () => (isRemoved = true));
  return map;
}
