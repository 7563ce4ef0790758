import Button from "@mui/material/Button";
import { Fragment, type ReactNode } from "react";

import type { Schemas } from "@/api/client";
import { useNetworks, useSelectedScope } from "@/lib/networks";
import { useSelection } from "@/lib/selection";

import { EmptyState, QueryState } from "./States";

interface OneNetworkProps {
  /** What each network has one of: "reliability model". */
  what: string;
  children: (network: Schemas["Network"]) => ReactNode;
}

/** For a screen about one network: the selected one, or the only one. */
export function OneNetwork({ what, children }: OneNetworkProps) {
  const { select } = useSelection();
  const { network: id } = useSelectedScope();
  return (
    <QueryState query={useNetworks()}>
      {({ results }) => {
        const network = results.find((each) => each.id === id);
        if (network) return <Fragment key={network.id}>{children(network)}</Fragment>;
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
            {results.length ? `Each has its own ${what}.` : "Add one on the Network page."}
          </EmptyState>
        );
      }}
    </QueryState>
  );
}
