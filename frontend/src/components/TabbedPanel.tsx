import Box from "@mui/material/Box";
import Paper, { type PaperProps } from "@mui/material/Paper";
import Tab from "@mui/material/Tab";
import Tabs from "@mui/material/Tabs";
import type { ReactNode } from "react";

interface TabbedPanelProps<Name extends string> {
  label: string;
  tabs: Partial<Record<Name, string>>;
  tab: Name;
  onChange: (tab: Name) => void;
  children: ReactNode;
  sx?: Extract<PaperProps["sx"], object>;
}

const COLUMN = { display: "flex", flexDirection: "column", minHeight: 0, minWidth: 0 } as const;

/** A panel whose tabs each hold a toolbar and a table. */
export function TabbedPanel<Name extends string>(props: TabbedPanelProps<Name>) {
  return (
    <Paper variant="outlined" sx={{ ...COLUMN, overflow: "hidden", ...props.sx }}>
      <Tabs
        aria-label={props.label}
        variant="scrollable"
        value={props.tab}
        onChange={(_, next: Name) => props.onChange(next)}
        sx={{ flex: "none", borderBottom: 1, borderColor: "divider" }}
      >
        {Object.entries<string | undefined>(props.tabs).map(([value, label]) => (
          <Tab key={value} value={value} label={label} />
        ))}
      </Tabs>
      <Box role="tabpanel" aria-label={props.tabs[props.tab]} sx={{ ...COLUMN, flex: "1 1 auto" }}>
        {props.children}
      </Box>
    </Paper>
  );
}

/** Filters at the left, and `actions` at the right. */
export function Toolbar({ children, actions }: { children?: ReactNode; actions?: ReactNode }) {
  const row = { display: "flex", alignItems: "center", flexWrap: "wrap", gap: 1 } as const;
  return (
    <Box sx={{ ...row, flex: "none", px: 2, py: 1, borderBottom: 1, borderColor: "divider" }}>
      {children}
      <Box sx={{ ...row, ml: "auto" }}>{actions}</Box>
    </Box>
  );
}
