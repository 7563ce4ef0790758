import { graphlib, layout } from "@dagrejs/dagre";
import type { Edge, Node } from "@xyflow/react";

import type { Schemas } from "@/api/client";

export type GraphView = {
  slice: number;
  supposed: Record<string, string>;
  toggle: (node: string, state: string) => void;
};

export type CardNode = Node<{ variable: Schemas["Node"]; view: GraphView }, "variable">;

export const CARD = { width: 164, head: 22, row: 16 };
const GAP = 7;

/** Causes at the left, and effects at the right. */
export function layOut(variables: Schemas["Node"][], view: GraphView) {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: "LR", ranksep: 30 });
  const size = ({ states }: Schemas["Node"]) => ({
    width: CARD.width,
    height: CARD.head + CARD.row * states.length + 4,
  });
  const edges: Edge[] = [];
  for (const variable of variables) {
    graph.setNode(variable.name, size(variable));
    for (const source of variable.parents) {
      graph.setEdge(source, variable.name, {});
      edges.push({ id: `${source}>${variable.name}`, source, target: variable.name });
    }
  }
  layout(graph);
  // Dagre chooses the columns and their order. Closing its gaps lets the whole be drawn larger.
  const columns = new Map<number, Schemas["Node"][]>();
  const placed = ({ name }: Schemas["Node"]) => graph.node(name) as { x: number; y: number };
  for (const variable of variables.toSorted((a, b) => placed(a).y - placed(b).y)) {
    columns.set(placed(variable).x, [...(columns.get(placed(variable).x) ?? []), variable]);
  }
  const nodes = [...columns].flatMap(([x, column]) => {
    const tops = [0];
    for (const variable of column) tops.push((tops.at(-1) ?? 0) + size(variable).height + GAP);
    return column.map((variable, index): CardNode => {
      const position = { x, y: (tops[index] ?? 0) - (tops.at(-1) ?? 0) / 2 };
      return {
        id: variable.name,
        type: "variable",
        position,
        ...size(variable),
        data: { variable, view },
      };
    });
  });
  return { nodes, edges };
}
