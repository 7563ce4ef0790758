import { parseNumber } from "@/lib/entry";

export type LonLat = [number, number];

const ANGLE = String.raw`([-+−]?\d+(?:[.,]\d+)?)\s*°?\s*([NSEW])?`;
const PAIR = new RegExp(String.raw`^${ANGLE}(?:\s*[;,]\s*|\s+)${ANGLE}$`, "i");

/** Decimal degrees, a point to a line. Latitude comes first unless letters say otherwise. */
export function parseCoordinates(text: string): { points: LonLat[]; problem?: string } {
  const points: LonLat[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    if (line.trim() === "") continue;
    const refuse = (why: string) => ({ points, problem: `Line ${index + 1}: ${why}` });
    const [, first, firstSide, second, secondSide] = PAIR.exec(line.trim()) ?? [];
    const angles = [angle(first, firstSide), angle(second, secondSide)];
    if (/[EW]/i.test(firstSide ?? "") || /[NS]/i.test(secondSide ?? "")) angles.reverse();
    const [lat, lon] = angles;
    if (!lat || !lon || /[EW]/i.test(lat.side) || /[NS]/i.test(lon.side)) {
      return refuse("write decimal degrees, such as 34.851, -116.850.");
    }
    if (Math.abs(lat.degrees) > 90) return refuse("the latitude comes first, and is at most 90.");
    if (Math.abs(lon.degrees) > 180) return refuse("a longitude is at most 180.");
    points.push([lon.degrees, lat.degrees]);
  }
  return { points };
}

function angle(text = "", side = "") {
  // An angle never runs to thousands, so its comma is a decimal mark.
  const value = parseNumber(text.replace(",", "."));
  if (value === undefined || (side && value < 0)) return undefined;
  return { degrees: /[SW]/i.test(side) ? -value : value, side };
}

export function writePoint(lon: number, lat: number): string {
  return `${lat.toFixed(6)}, ${lon.toFixed(6)}`;
}
