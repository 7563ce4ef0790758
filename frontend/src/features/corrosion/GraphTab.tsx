import "@xyflow/react/dist/style.css";

import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import { useTheme } from "@mui/material/styles";
import Typography from "@mui/material/Typography";
import { Controls, MarkerType, ReactFlow } from "@xyflow/react";
import { useState } from "react";

import { COMPACT, optionsOf, SelectField } from "@/components/Fields";
import { QueryState } from "@/components/States";
import { Toolbar } from "@/components/TabbedPanel";
import { usePalette } from "@/lib/palette";

import { layOut } from "./graphLayout";
import { NodeCard } from "./NodeCard";
import { useGraph, type Place, type Side } from "./queries";

const NODE_TYPES = { variable: NodeCard };

export default function GraphTab({ place, year }: { place: Place; year: number }) {
  const palette = usePalette();
  const { mode } = useTheme().palette;
  const [side, setSide] = useState<Side>("internal");
  // Year 0 has no growth of its own, so the first year stands for now.
  const slice = Math.max(year, 1);
  const view = `${place.at}:${side}:${slice}`;
  const [chosen, setChosen] = useState<{ view: string; states: Record<string, string> }>();
  const supposed = chosen?.view === view ? chosen.states : {};
  const pairs = Object.entries(supposed);
  const graph = useGraph(
    place,
    side,
    slice,
    pairs.map((pair) => pair.join(":")),
  );
  const toggle = (node: string, state: string) => {
    const others = pairs.filter(([name]) => name !== node);
    setChosen({
      view,
      states: Object.fromEntries(supposed[node] === state ? others : [...others, [node, state]]),
    });
  };
  const address = `/api/v1/pipelines/${place.pipeline}/bayesian-network/xmlbif/?at=${place.at}&side=${side}`;
  return (
    <>
      <Toolbar
        actions={
          <>
            {pairs.length > 0 && (
              <Button size="small" onClick={() => setChosen(undefined)}>
                Clear what I supposed
              </Button>
            )}
            <Button size="small" variant="outlined" href={address} download>
              Export as XMLBIF
            </Button>
          </>
        }
      >
        <SelectField
          hideLabel
          label="Side of the wall"
          options={optionsOf({ internal: "Internal", external: "External" })}
          value={side}
          onChange={(next) => setSide(next as Side)}
          sx={COMPACT}
        />
        <Typography variant="caption" color="textSecondary" sx={{ flex: "1 1 18rem" }}>
          One unseen defect in year {slice}, in coarse states; the forecast itself is continuous.
          Click a state to suppose it.
        </Typography>
      </Toolbar>
      <Box
        role="group"
        aria-label="Bayesian network"
        aria-busy={graph.isPlaceholderData}
        sx={{
          flex: 1,
          minHeight: "20rem",
          opacity: graph.isPlaceholderData ? 0.6 : 1,
          transition: "opacity 120ms 300ms",
        }}
      >
        <QueryState query={graph}>
          {(variables) => (
            <ReactFlow
              key={variables.length}
              {...layOut(variables, { slice, supposed, toggle })}
              nodeTypes={NODE_TYPES}
              forceColorMode={mode}
              defaultEdgeOptions={{
                markerEnd: { type: MarkerType.ArrowClosed, color: palette.muted },
                style: { stroke: palette.muted, strokeOpacity: 0.55 },
              }}
              fitView
              fitViewOptions={{ padding: 0.02 }}
              minZoom={0.2}
              nodesConnectable={false}
              nodesDraggable={false}
              nodesFocusable={false}
              edgesFocusable={false}
              style={{ background: palette.raised }}
            >
              <Controls showInteractive={false} position="top-right" />
            </ReactFlow>
          )}
        </QueryState>
      </Box>
    </>
  );
}
