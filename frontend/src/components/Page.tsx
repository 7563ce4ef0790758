import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";
import type { ReactNode } from "react";

interface PageProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** The frame of a screen: a heading with its actions, then a column at least as tall as the window. */
export function Page({ title, description, actions, children }: PageProps) {
  return (
    <Box sx={{ display: "flex", flexDirection: "column", gap: 2, p: 2.5, minHeight: "100%" }}>
      <Box sx={{ display: "flex", alignItems: "center", flexWrap: "wrap", gap: 1 }}>
        <Box sx={{ flex: "1 1 16rem" }}>
          <Typography variant="h1">{title}</Typography>
          {description && (
            <Typography variant="body2" color="textSecondary" sx={{ mt: 0.5 }}>
              {description}
            </Typography>
          )}
        </Box>
        {actions}
      </Box>
      {children}
    </Box>
  );
}
