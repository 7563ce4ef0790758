import Box from "@mui/material/Box";
import ButtonBase from "@mui/material/ButtonBase";
import { alpha } from "@mui/material/styles";
import { Handle, Position, type NodeProps } from "@xyflow/react";

import { formatProbability } from "@/lib/format";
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
      {states.map((state) => {
        const share = `${100 * state.probability}%`;
        return (
          <ButtonBase
            key={state.name}
            className="nopan"
            aria-pressed={evidence === state.name}
            disabled={state.probability === 0 && !(name in view.supposed)}
            onClick={() => view.toggle(name, state.name)}
            sx={{
              display: "flex",
              justifyContent: "space-between",
              width: "100%",
              height: CARD.row,
              px: 0.75,
              font: "inherit",
              background: `linear-gradient(to right, ${alpha(palette.accent, 0.22)} ${share}, transparent ${share})`,
              "&:hover": { outline: `1px solid ${palette.accent}`, outlineOffset: -1 },
            }}
          >
            <span>{state.label}</span>{" "}
            <span>{state.probability === 1 ? "100 %" : formatProbability(state.probability)}</span>
          </ButtonBase>
        );
      })}
      <Handle type="source" position={Position.Right} style={HIDDEN} />
    </Box>
  );
}
