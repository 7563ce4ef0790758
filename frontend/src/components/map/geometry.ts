import type { Feature, FeatureCollection, GeoJSON, Position } from "geojson";

/** West, south, east, north, in degrees. */
export type Bounds = readonly [number, number, number, number];

export function collection(features: Feature[] = []): FeatureCollection {
  return { type: "FeatureCollection", features };
}

/** Lets longitudes run past ±180°, so that a line over the antimeridian does not circle the globe. */
export function unwrap(line: Position[]): Position[] {
  let previous = line[0]?.[0] ?? 0;
  return line.map(([lon = 0, lat = 0]) => {
    previous = lon - 360 * Math.round((lon - previous) / 360);
    return [previous, lat];
  });
}

function positions(data: GeoJSON | null): Position[] {
  switch (data?.type) {
    case undefined:
      return [];
    case "FeatureCollection":
      return data.features.flatMap(positions);
    case "Feature":
      return positions(data.geometry);
    case "GeometryCollection":
      return data.geometries.flatMap(positions);
    case "Point":
      return [data.coordinates];
    case "MultiPoint":
    case "LineString":
      return data.coordinates;
    case "MultiLineString":
    case "Polygon":
      return data.coordinates.flat();
    case "MultiPolygon":
      return data.coordinates.flat(2);
  }
}

export function boundsOf(data: GeoJSON): Bounds | undefined {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [lon = 0, lat = 0] of positions(data)) {
    [west, east] = [Math.min(west, lon), Math.max(east, lon)];
    [south, north] = [Math.min(south, lat), Math.max(north, lat)];
  }
  return west <= east ? [west, south, east, north] : undefined;
}

const GRID_STEPS_DEG = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30];

/** Labelled parallels and meridians over the view and a margin around it. */
export function graticule([west, south, east, north]: Bounds): FeatureCollection {
  const span = Math.max(east - west, north - south);
  const step = GRID_STEPS_DEG.find((candidate) => span / candidate <= 6) ?? 30;
  const ticks = (from: number, to: number) =>
    Array.from(
      { length: Math.floor((to - from) / step) + 1 },
      (_, i) => (Math.ceil(from / step) + i) * step,
    );
  const line = (degrees: number, hemispheres: string, coordinates: Position[]): Feature => ({
    type: "Feature",
    properties: {
      name: `${Number(Math.abs(degrees).toFixed(3))}° ${hemispheres.charAt(degrees < 0 ? 1 : 0)}`,
    },
    geometry: { type: "LineString", coordinates },
  });
  const [left, right] = [west - span, east + span];
  const [bottom, top] = [Math.max(-85, south - span), Math.min(85, north + span)];
  return collection([
    ...ticks(left, right).map((lon) =>
      line(lon - 360 * Math.round(lon / 360), "EW", [
        [lon, bottom],
        [lon, top],
      ]),
    ),
    ...ticks(bottom, top).map((lat) =>
      line(lat, "NS", [
        [left, lat],
        [right, lat],
      ]),
    ),
  ]);
}
