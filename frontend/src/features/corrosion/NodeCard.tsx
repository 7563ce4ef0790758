import Box from "@mui/material/Box";
import { Handle, Position, type NodeProps } from "@xyflow/react";

import { StateBar } from "@/components/graph/StateBar";
import { usePalette } from "@/lib/palette";

import { CARD, type CardNode } from "./graphLayout";

const HIDDEN = { opacity: 0 };

/** A variable of the Bayesian network, with a bar for each state. */
export function NodeCard({ data: { variable, view } }: NodeProps<CardNode>) {
  const palette = usePalette();
  const { name, label, year, evidence, states } = variable;
  const title =
    year !== null && year < view.slice ? label.replace("Physics", "Last year’s") : label;
  const mark =
    name in view.supposed ? "supposed" : evidence ? "observed" : year === null ? "fixed" : "";
  return (
    <Box
      role="group"
      aria-label={title}
      sx={{
        height: "100%",
        bgcolor: "background.paper",
        borderRadius: 1,
        outline: evidence ? `2px solid ${palette.accent}` : `1px solid ${palette.boundary}`,
        fontSize: 12,
        overflow: "hidden",
      }}
    >
      <Handle type="target" position={Position.Left} style={HIDDEN} />
      <Box
        title={title}
        sx={{
          display: "flex",
          alignItems: "center",
          gap: 0.5,
          height: CARD.head,
          px: 0.75,
          whiteSpace: "nowrap",
        }}
      >
        <Box sx={{ flex: 1, fontWeight: 620, overflow: "hidden", textOverflow: "ellipsis" }}>
          {title}
        </Box>
        <Box sx={{ fontSize: 10, color: evidence ? "primary.main" : "text.secondary" }}>{mark}</Box>
      </Box>
      {states.map((state) => (
        <StateBar
          key={state.name}
          label={state.label}
          probability={state.probability}
          isObserved={evidence === state.name}
          disabled={state.probability === 0 && !(name in view.supposed)}
          height={CARD.row}
          onClick={() => view.toggle(name, state.name)}
        />
      ))}
      <Handle type="source" position={Position.Right} style={HIDDEN} />
    </Box>
  );
}
