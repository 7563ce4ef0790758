import type { Palette } from "@/lib/palette";

/** Shapes after those of a piping diagram, on a 24 by 24 grid: an outline, and a mark inside it. */
export const ASSET_SYMBOLS = {
  compressor_station: {
    label: "Compressor station",
    outline: "M5 2h14a3 3 0 0 1 3 3v14a3 3 0 0 1-3 3H5a3 3 0 0 1-3-3V5a3 3 0 0 1 3-3z",
    mark: "M6.5 6l11 3.5v5L6.5 18z",
  },
  valve: { label: "Valve", outline: "M4 7l16 10V7L4 17z", mark: "" },
  monitoring_point: {
    label: "Monitoring point",
    outline: "M12 5.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13z",
    mark: "M12 9.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5z",
  },
};

export type AssetKind = keyof typeof ASSET_SYMBOLS;
export const ASSET_KINDS = Object.keys(ASSET_SYMBOLS) as AssetKind[];
export const SYMBOL_PIXEL_RATIO = 2;

export function drawSymbol(kind: AssetKind, palette: Palette): ImageData {
  const size = 24 * SYMBOL_PIXEL_RATIO;
  const context = new OffscreenCanvas(size, size).getContext("2d");
  if (!context) throw new Error("This browser cannot draw map symbols.");
  const outline = new Path2D(ASSET_SYMBOLS[kind].outline);
  context.scale(SYMBOL_PIXEL_RATIO, SYMBOL_PIXEL_RATIO);
  Object.assign(context, {
    fillStyle: palette.surface,
    strokeStyle: palette.text,
    lineWidth: 1.5,
    lineJoin: "round",
  });
  context.fill(outline);
  context.stroke(outline);
  context.fillStyle = palette.text;
  context.fill(new Path2D(ASSET_SYMBOLS[kind].mark));
  return context.getImageData(0, 0, size, size);
}
