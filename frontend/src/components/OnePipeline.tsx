import type { ReactNode } from "react";

import type { Schemas } from "@/api/client";
import { useFirstPipelines, useOverview, usePipeline } from "@/lib/networks";
import { useSelection } from "@/lib/selection";

import { EmptyState, QueryState } from "./States";

interface OnePipelineProps {
  children: (line: Schemas["PipelineDetail"], overview: Schemas["Overview"]) => ReactNode;
}

/** For a screen about one pipeline: the selected one, or the only one. */
export function OnePipeline({ children }: OnePipelineProps) {
  const { network, pipeline } = useSelection();
  const first = useFirstPipelines(network, 1, pipeline === undefined);
  const id = pipeline ?? (first.data?.count === 1 ? first.data.results[0]?.id : undefined);
  const line = usePipeline(id);
  if (id === undefined) {
    return (
      <QueryState query={first}>
        {({ count }) => (
          <EmptyState title={count ? "Choose a pipeline" : "No pipelines yet"}>
            {count
              ? "Pick one in the tree, or a segment on the Overview’s map."
              : "Add one on the Network page."}
          </EmptyState>
        )}
      </QueryState>
    );
  }
  return (
    <QueryState query={line}>
      {(data) => (
        <Line key={id} line={data}>
          {children}
        </Line>
      )}
    </QueryState>
  );
}

function Line({ line, children }: OnePipelineProps & { line: Schemas["PipelineDetail"] }) {
  const overview = useOverview({ network: undefined, pipeline: line.id });
  return <QueryState query={overview}>{(data) => children(line, data)}</QueryState>;
}
