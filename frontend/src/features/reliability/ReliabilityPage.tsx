import Button from "@mui/material/Button";
import { keepPreviousData, useQuery } from "@tanstack/react-query";

import type { Schemas } from "@/api/client";
import { EmptyState, QueryState } from "@/components/States";
import { useNetworks, useSelectedScope } from "@/lib/networks";
import { useSelection } from "@/lib/selection";

import { fetchEdits, useSystem, type SystemState } from "./queries";
import { Workspace } from "./Workspace";

export default function ReliabilityPage() {
  const { select } = useSelection();
  const { network: id } = useSelectedScope();
  return (
    <QueryState query={useNetworks()}>
      {({ results }) => {
        const network = results.find((each) => each.id === id);
        if (network) return <OfNetwork key={network.id} network={network} />;
        const choices = results.map((each) => (
          <Button key={each.id} onClick={() => select({ network: each.id })}>
            {each.name}
          </Button>
        ));
        return (
          <EmptyState
            title={results.length ? "Choose a network" : "No pipelines yet"}
            action={choices}
          >
            {results.length
              ? "Each has its own reliability model."
              : "Add one on the Network page."}
          </EmptyState>
        );
      }}
    </QueryState>
  );
}

function OfNetwork({ network }: { network: Schemas["Network"] }) {
  return (
    <QueryState query={useSystem(network.id)}>
      {(state) => <WithEdits network={network} state={state} />}
    </QueryState>
  );
}

function WithEdits(props: { network: Schemas["Network"]; state: SystemState }) {
  const { network, state } = props;
  const saved = useQuery({
    queryKey: ["system", "edits", network.id, state.version],
    queryFn: () => fetchEdits(network.id, state.version),
    placeholderData: keepPreviousData,
  });
  return <QueryState query={saved}>{(data) => <Workspace {...props} saved={data} />}</QueryState>;
}
