import { useTheme } from "@mui/material/styles";

/** Colours as plain values, since the map and the charts draw on a canvas and cannot read CSS. */
const light = {
  page: "#eef1f4",
  surface: "#ffffff",
  raised: "#f5f7f9",
  border: "#dce1e7",
  text: "#17212d",
  muted: "#566373",
  accent: "#1f5fc0",
  whatIf: "#0b8068",
  nothing: "#66768a",
  inspect: "#e39400",
  inspectText: "#8f5600",
  repair: "#cf2330",
  repairText: "#b81c28",
  unassessed: "#8a6fc2",
  unassessedText: "#694ba6",
  water: "#d9e2ea",
  land: "#f6f7f8",
  boundary: "#b9c2cc",
  minorBoundary: "#e0e4e9",
  mapLabel: "#7b8796",
};

export type Palette = typeof light;

const dark: Palette = {
  page: "#0d1218",
  surface: "#161d26",
  raised: "#1d2631",
  border: "#2a3542",
  text: "#e4e9ef",
  muted: "#a7b3c2",
  accent: "#74a9f7",
  whatIf: "#4fd1b0",
  nothing: "#8595a9",
  inspect: "#f5b031",
  inspectText: "#f5b942",
  repair: "#ff5560",
  repairText: "#ff8088",
  unassessed: "#a890dc",
  unassessedText: "#bba7e8",
  water: "#0c131b",
  land: "#19212b",
  boundary: "#3b4858",
  minorBoundary: "#242e3a",
  mapLabel: "#728093",
};

export const PALETTES = { light, dark };
export const FONT_FAMILY = '"Inter Variable", system-ui, sans-serif';

export function usePalette(): Palette {
  return PALETTES[useTheme().palette.mode];
}
