import Box from "@mui/material/Box";
import type { ReactNode } from "react";

const COLUMN = { display: "flex", flexDirection: "column", minWidth: 0, minHeight: 0 } as const;

/** The main part of a tab, with a narrower one beside it or, on a tablet, below. */
export function Split({
  children,
  side,
  sideWidth = "22rem",
  fits = false,
}: {
  children: ReactNode;
  side: ReactNode;
  sideWidth?: string;
  /** Keeps to the height that it is given, so that each part scrolls by itself. */
  fits?: boolean;
}) {
  return (
    <Box
      sx={{
        flex: "1 1 auto",
        display: "grid",
        ...(fits && { minHeight: 0, gridAutoRows: "minmax(0, 1fr)" }),
        gridTemplateColumns: { xs: "minmax(0, 1fr)", lg: `minmax(0, 1fr) ${sideWidth}` },
      }}
    >
      <Box sx={COLUMN}>{children}</Box>
      <Box
        sx={{
          ...COLUMN,
          borderStyle: "solid",
          borderWidth: { xs: "1px 0 0", lg: "0 0 0 1px" },
          borderColor: "divider",
        }}
      >
        {side}
      </Box>
    </Box>
  );
}
