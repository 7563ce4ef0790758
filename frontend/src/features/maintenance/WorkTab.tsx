import { useState } from "react";

import { PagedTable } from "@/components/DataTable";
import { COMPACT, optionsOf, SearchField, SelectField } from "@/components/Fields";
import { Split } from "@/components/Split";
import { EmptyState } from "@/components/States";
import { Toolbar } from "@/components/TabbedPanel";
import { formatUsd, humanize, MISSING } from "@/lib/format";
import { usePaging } from "@/lib/paging";
import { OPEN, useRecommendations, whereIs } from "@/lib/recommendations";
import { useSelection } from "@/lib/selection";
import { useUrlValue } from "@/lib/tab";
import { useDebounced } from "@/lib/time";
import { useUnits } from "@/lib/units";

import { Headline } from "./Headline";
import type { Plan } from "./queries";
import { WorkPanel } from "./WorkPanel";

const STATES = {
  open: "Not done",
  proposed: "Proposed",
  accepted: "Accepted",
  deferred: "Deferred",
  done: "Done",
};

export function WorkTab({ network, plan }: { network: number; plan: Plan }) {
  const units = useUnits();
  const { pipeline } = useSelection();
  const [state, setState] = useState<keyof typeof STATES>("open");
  const [search, setSearch] = useState("");
  const [chosen, choose] = useUrlValue("work");
  const filters = {
    network,
    pipeline,
    status: state === "open" ? OPEN : [state],
    search: useDebounced(search),
  };
  const paging = usePaging(filters);
  const query = useRecommendations({ ...filters, ...paging.window }, plan.id);
  const id = Number(chosen) || query.data?.results[0]?.id;
  return (
    <>
      <Headline plan={plan} />
      <Split fits side={id !== undefined && <WorkPanel id={id} version={plan.id} />}>
        <Toolbar>
          <SearchField label="Find work" value={search} onChange={setSearch} />
          <SelectField
            hideLabel
            label="State"
            options={optionsOf(STATES)}
            value={state}
            onChange={(next) => setState(next as typeof state)}
            sx={{ ...COMPACT, width: "9rem" }}
          />
        </Toolbar>
        <PagedTable
          label="Recommendations"
          query={query}
          paging={paging}
          rowKey={(row) => row.id}
          isSelected={(row) => row.id === id}
          onSelect={(row) => choose(String(row.id))}
          empty={
            <EmptyState title="No such work">
              The plan holds what the rules require, and what removes more risk than it costs.
            </EmptyState>
          }
          columns={[
            { header: "When", cell: (row) => row.date },
            { header: "Work", wraps: true, cell: (row) => row.title },
            {
              header: "Where",
              cell: (row) => <span title={row.pipeline_name}>{whereIs(row, units)}</span>,
            },
            { header: "Cost", align: "right", cell: (row) => formatUsd(row.cost_usd) },
            { header: "Deadline", cell: (row) => row.deadline ?? MISSING },
            { header: "State", cell: (row) => humanize(row.status) },
          ]}
        />
      </Split>
    </>
  );
}
