import Button from "@mui/material/Button";
import { Link } from "react-router";

import { PagedTable } from "@/components/DataTable";
import { EmptyState } from "@/components/States";
import { usePhases } from "@/lib/networks";
import { PAGE_SIZE, usePaging } from "@/lib/paging";
import { useSelection } from "@/lib/selection";
import { useUnits } from "@/lib/units";

import { useSegments } from "./queries";

export function SegmentsTab({ pipeline }: { pipeline: number | undefined }) {
  return pipeline ? (
    <Segments pipeline={pipeline} />
  ) : (
    <EmptyState title="Choose a pipeline">
      Phases run from one compressor station to the next. Segments are at most 2 km long, and end
      wherever a property changes.
    </EmptyState>
  );
}

function Segments({ pipeline }: { pipeline: number }) {
  const units = useUnits();
  const { at, select, linkTo } = useSelection();
  const phases = usePhases(pipeline).data?.results;
  const before = useSegments({ pipeline, ends_before: at ?? -1e12, limit: 1 }).data?.count ?? 0;
  const paging = usePaging({ pipeline }, Math.floor(before / PAGE_SIZE));
  const segments = useSegments({ pipeline, ...paging.window });
  const middle = (segment: { start_m: number; end_m: number }) =>
    (segment.start_m + segment.end_m) / 2;
  return (
    <PagedTable
      label="Segments"
      query={segments}
      paging={paging}
      empty={<EmptyState title="No segments" />}
      rowKey={({ start_m }) => start_m}
      isSelected={({ start_m, end_m }) => at !== undefined && start_m <= at && at < end_m}
      onSelect={(segment) => select({ at: middle(segment) })}
      columns={[
        {
          header: "Segment",
          cell: (segment) => units.formatStretch(segment.start_m, segment.end_m),
        },
        {
          header: "Length",
          align: "right",
          cell: (segment) => units.format(segment.end_m - segment.start_m, "m"),
        },
        {
          header: "Phase",
          cell: ({ phase_number }) =>
            `${phase_number}. ${phases?.find(({ number }) => number === phase_number)?.name ?? ""}`,
        },
        {
          header: "Forecast",
          isControl: true,
          cell: (segment) => (
            <Button size="small" component={Link} to={linkTo("/", { at: middle(segment) })}>
              Forecast
            </Button>
          ),
        },
      ]}
    />
  );
}
