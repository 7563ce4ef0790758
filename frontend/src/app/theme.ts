import { createTheme, darken, lighten } from "@mui/material/styles";

import { FONT_FAMILY, PALETTES, type Palette } from "@/lib/palette";

/** `shade` gives a button under the pointer its colour, which must move away from that of its text. */
function scheme(colours: Palette, shade: typeof darken) {
  const shaded = (main: string) => ({ main, dark: shade(main, 0.2) });
  return {
    palette: {
      primary: shaded(colours.accent),
      error: shaded(colours.repairText),
      warning: { main: colours.inspectText },
      info: { main: colours.accent },
      background: { default: colours.page, paper: colours.surface },
      text: { primary: colours.text, secondary: colours.muted },
      divider: colours.border,
    },
  };
}

export const theme = createTheme({
  colorSchemes: { light: scheme(PALETTES.light, darken), dark: scheme(PALETTES.dark, lighten) },
  shape: { borderRadius: 6 },
  typography: {
    fontFamily: FONT_FAMILY,
    h1: { fontSize: "1.375rem", fontWeight: 650, lineHeight: 1.25, letterSpacing: "-0.015em" },
    h2: { fontSize: "0.875rem", fontWeight: 620, lineHeight: 1.4 },
    h3: { fontSize: "0.8125rem", fontWeight: 620, lineHeight: 1.4 },
    h6: { fontSize: "1rem", fontWeight: 620 },
    body1: { fontSize: "0.875rem" },
    body2: { fontSize: "0.8125rem" },
    caption: { fontSize: "0.75rem", lineHeight: 1.4 },
    overline: { fontSize: "0.6875rem", fontWeight: 600, letterSpacing: "0.06em", lineHeight: 1.6 },
    button: { fontSize: "0.8125rem", fontWeight: 560, textTransform: "none" },
  },
  components: {
    MuiCssBaseline: {
      styleOverrides: (current) => ({
        "*": { scrollbarWidth: "thin" },
        // Everything is sized in rem or scales with the window, so a wall display reads from afar.
        "@media (min-width: 2400px)": { html: { fontSize: 20 } },
        "body .react-flow__attribution": { background: "none" },
        "body .react-flow__attribution a": { color: current.palette.text.secondary },
        "body .Mui-focusVisible": {
          outline: `2px solid ${current.palette.primary.main}`,
          outlineOffset: -2,
        },
      }),
    },
    MuiPaper: { styleOverrides: { root: { backgroundImage: "none" } } },
    MuiButton: { defaultProps: { disableElevation: true } },
    MuiButtonBase: { defaultProps: { disableRipple: true } },
    MuiTextField: { defaultProps: { size: "small" } },
    MuiTable: { defaultProps: { size: "small" } },
    MuiTableCell: {
      styleOverrides: {
        root: ({ theme: { palette } }) => ({
          borderColor: palette.divider,
        }),
        alignRight: { fontVariantNumeric: "tabular-nums" },
        head: ({ theme: { palette } }) => ({
          color: palette.text.secondary,
          backgroundColor: palette.background.paper,
          fontSize: "0.75rem",
          fontWeight: 600,
        }),
      },
    },
    MuiChip: {
      defaultProps: { size: "small" },
      styleOverrides: {
        root: { borderRadius: 4, fontWeight: 560 },
        sizeSmall: { height: "1.375rem", fontSize: "0.72rem" },
      },
    },
    MuiTabs: { styleOverrides: { root: { minHeight: 40 } } },
    MuiTab: { styleOverrides: { root: { minHeight: 40, minWidth: 0 } } },
    MuiLinearProgress: { styleOverrides: { root: { borderRadius: 2 } } },
    MuiTooltip: { styleOverrides: { tooltip: { fontSize: "0.75rem", fontWeight: 400 } } },
  },
});
