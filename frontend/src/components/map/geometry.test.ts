import { readFileSync } from "node:fs";

import type { Topology } from "topojson-specification";
import { expect, test } from "vitest";

import { atlasFeatures } from "./basemap";
import { boundsOf, collection, graticule, unwrap } from "./geometry";

const atlas = (path: string) =>
  JSON.parse(readFileSync(`node_modules/${path}`, "utf8")) as Topology;

test("a line over the antimeridian goes the short way", () => {
  expect(
    unwrap([
      [179, 1],
      [-179, 2],
      [178, 3],
    ]),
  ).toEqual([
    [179, 1],
    [181, 2],
    [178, 3],
  ]);
});

test("no country has an edge that circles the globe", () => {
  const { features } = atlasFeatures(atlas("world-atlas/countries-50m.json"), "countries");
  const rings = features.flatMap(({ geometry }) =>
    geometry.type === "MultiPolygon" ? geometry.coordinates.flat() : [],
  );
  const jumps = rings.flatMap((ring) =>
    ring.map(([lon = 0], i) => Math.abs(lon - (ring.at(i - 1)?.[0] ?? 0))),
  );
  expect(rings.length).toBeGreaterThan(1000);
  expect(jumps.filter((jump) => jump > 30)).toEqual([]);
});

test("a state's name stands at its centre", () => {
  const { features } = atlasFeatures(atlas("us-atlas/states-10m.json"), "states");
  // Colorado spans 102.05° to 109.05° W and 37° to 41° N.
  expect(features.find(({ properties }) => properties?.name === "Colorado")?.geometry).toEqual({
    type: "Point",
    coordinates: [expect.closeTo(-105.55, 1), expect.closeTo(39, 1)],
  });
});

test("bounds hold every position, and nothing has none", () => {
  expect(
    boundsOf({
      type: "MultiLineString",
      coordinates: [
        [
          [1, 5],
          [3, 2],
        ],
        [
          [-4, 3],
          [0, 9],
        ],
      ],
    }),
  ).toEqual([-4, 2, 3, 9]);
  expect(boundsOf(collection())).toBeUndefined();
});

test("grid lines are named by hemisphere", () => {
  const names = graticule([-116.2, -35.1, -115.8, -34.9]).features.map(
    (line) => line.properties?.name as string,
  );
  expect(names).toEqual(expect.arrayContaining(["116° W", "115.9° W", "35° S"]));
});
