import Box from "@mui/material/Box";
import Paper, { type PaperProps } from "@mui/material/Paper";
import Typography from "@mui/material/Typography";
import { useId, type ReactNode } from "react";

interface PanelProps {
  title: string;
  subtitle?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
  sx?: Extract<PaperProps["sx"], object>;
}

/** A titled region of a screen. Its body scrolls, and has no padding so that tables reach the edge. */
export function Panel({ title, subtitle, actions, children, sx }: PanelProps) {
  const titleId = useId();
  return (
    <Paper
      component="section"
      variant="outlined"
      aria-labelledby={titleId}
      sx={{
        display: "flex",
        flexDirection: "column",
        minWidth: 0,
        minHeight: 0,
        overflow: "hidden",
        ...sx,
      }}
    >
      <Box
        sx={{
          display: "flex",
          alignItems: "center",
          gap: 1,
          px: 2,
          py: 1,
          minHeight: "2.75rem",
          flex: "none",
          borderBottom: 1,
          borderColor: "divider",
        }}
      >
        <Typography id={titleId} variant="h2" sx={{ flex: "none" }}>
          {title}
        </Typography>
        <Typography variant="caption" color="textSecondary" noWrap sx={{ flex: 1 }}>
          {subtitle}
        </Typography>
        {actions}
      </Box>
      <Box
        tabIndex={0}
        sx={{ flex: "1 1 auto", minHeight: 0, overflow: "auto", position: "relative" }}
      >
        {children}
      </Box>
    </Paper>
  );
}
