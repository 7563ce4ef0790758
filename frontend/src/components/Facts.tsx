import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";
import type { ReactNode } from "react";

export interface Fact {
  label: string;
  value: ReactNode;
  note?: ReactNode;
}

/** A row of headline figures. */
export function Facts({ facts }: { facts: Fact[] }) {
  return (
    <Box
      component="dl"
      sx={{ display: "flex", flexWrap: "wrap", gap: "0.75rem 2.5rem", m: 0, px: 2, py: 1.5 }}
    >
      {facts.map(({ label, value, note }) => (
        <div key={label}>
          <Typography component="dt" variant="caption" color="textSecondary">
            {label}
          </Typography>
          <Typography component="dd" sx={{ fontSize: "1.125rem", fontWeight: 600 }}>
            {value}
            <Typography component="div" variant="caption" color="textSecondary">
              {note}
            </Typography>
          </Typography>
        </div>
      ))}
    </Box>
  );
}

/** A sentence of explanation under a table or a chart. */
export function Note({ children }: { children: ReactNode }) {
  return (
    <Typography variant="caption" component="p" color="textSecondary" sx={{ px: 2, py: 1 }}>
      {children}
    </Typography>
  );
}
