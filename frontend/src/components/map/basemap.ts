/** The offline base map: Natural Earth countries, US Census states and counties, GeoNames towns. */
import type { Feature, FeatureCollection, MultiPolygon, Polygon, Position } from "geojson";
import { feature, mesh } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import countiesUrl from "us-atlas/counties-10m.json?url";
import statesUrl from "us-atlas/states-10m.json?url";
import countriesUrl from "world-atlas/countries-50m.json?url";

import { collection, unwrap } from "./geometry";

const ATLAS_URLS = { countries: countriesUrl, states: statesUrl, counties: countiesUrl };
export type Atlas = keyof typeof ATLAS_URLS | "towns";

/** The area and centre of a ring, by the shoelace formula. */
function measure(ring: Position[]) {
  let [area, x, y] = [0, 0, 0];
  ring.forEach(([x1 = 0, y1 = 0], index) => {
    const [x2 = 0, y2 = 0] = ring[(index + 1) % ring.length] ?? [];
    const cross = x1 * y2 - x2 * y1;
    [area, x, y] = [area + cross, x + (x1 + x2) * cross, y + (y1 + y2) * cross];
  });
  return { area: Math.abs(area / 2), centre: [x / (3 * area), y / (3 * area)] };
}

/** Inner borders as lines, a point for each name, and for countries the land itself. */
export function atlasFeatures(topology: Topology, atlas: Atlas): FeatureCollection {
  const regions = topology.objects[atlas] as GeometryCollection<{ name: string }>;
  const borders = mesh(topology, regions, (a, b) => a !== b).coordinates.map(unwrap);
  const features: Feature[] = [
    {
      type: "Feature",
      properties: {},
      geometry: { type: "MultiLineString", coordinates: borders },
    },
  ];
  for (const region of feature(topology, regions).features) {
    const { name } = region.properties;
    // Its coast circles the pole, which no flat polygon can hold.
    if (name === "Antarctica") continue;
    const shape = region.geometry as Polygon | MultiPolygon;
    const polygons = (shape.type === "Polygon" ? [shape.coordinates] : shape.coordinates).map(
      (rings) => rings.map(unwrap),
    );
    if (atlas === "countries") {
      features.push({
        type: "Feature",
        properties: {},
        geometry: { type: "MultiPolygon", coordinates: polygons },
      });
    }
    const [largest] = polygons
      .map(([outer = []]) => measure(outer))
      .sort((a, b) => b.area - a.area);
    if (largest?.area) {
      features.push({
        type: "Feature",
        properties: { name, area: largest.area },
        geometry: { type: "Point", coordinates: largest.centre },
      });
    }
  }
  return collection(features);
}

async function readAtlas(atlas: Atlas): Promise<FeatureCollection> {
  if (atlas !== "towns") {
    const response = await fetch(ATLAS_URLS[atlas]);
    return atlasFeatures((await response.json()) as Topology, atlas);
  }
  const { default: towns } = await import("virtual:towns");
  return collection(
    towns.map(([name, thousands, ...coordinates]) => ({
      type: "Feature",
      properties: { name, thousands },
      geometry: { type: "Point", coordinates },
    })),
  );
}

const loaded = new Map<Atlas, FeatureCollection>();

export async function loadAtlas(atlas: Atlas): Promise<FeatureCollection> {
  const features = loaded.get(atlas) ?? (await readAtlas(atlas));
  loaded.set(atlas, features);
  return features;
}
