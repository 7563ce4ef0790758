import Alert from "@mui/material/Alert";
import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import { lazy, Suspense } from "react";
import { Link } from "react-router";

import type { Schemas } from "@/api/client";
import { COMPACT, SelectField } from "@/components/Fields";
import { SimulatedChip, UpdatingChip } from "@/components/forecast/Chips";
import { OnePipeline } from "@/components/OnePipeline";
import { Page } from "@/components/Page";
import { ParameterTable } from "@/components/ParameterTable";
import { EmptyState, LoadingState, QueryState } from "@/components/States";
import { TabbedPanel } from "@/components/TabbedPanel";
import { resultsVersion } from "@/lib/networks";
import { useSelection } from "@/lib/selection";
import { useTab, useUrlValue } from "@/lib/tab";
import { useDebounced } from "@/lib/time";

import { AlongTab } from "./AlongTab";
import { CausesTab } from "./CausesTab";
import { MeasurementsTab } from "./MeasurementsTab";
import { useProfile, useWhatIfs } from "./queries";
import { SegmentTab } from "./SegmentTab";
import { Strip } from "./Strip";
import { WhatIfsTab } from "./WhatIfsTab";
import { WorkTab } from "./WorkTab";

const GraphTab = lazy(() => import("./GraphTab"));

const TABS = {
  along: "Along the line",
  segment: "Over time",
  causes: "Causes",
  graph: "Bayesian network",
  measurements: "Measurements",
  work: "Work",
  "what-ifs": "What-ifs",
  parameters: "Parameters",
};
type TabName = keyof typeof TABS;
const OF_THE_FORECAST: TabName[] = ["along", "segment", "causes", "graph"];

export default function CorrosionPage() {
  return <OnePipeline>{(line, overview) => <Study line={line} overview={overview} />}</OnePipeline>;
}

function Study({
  line,
  overview,
}: {
  line: Schemas["PipelineDetail"];
  overview: Schemas["Overview"];
}) {
  const selection = useSelection();
  const [tab, setTab] = useTab(Object.keys(TABS) as [TabName, ...TabName[]]);
  const [compared, compare] = useUrlValue("what_if");
  const year = useDebounced(selection.year, 120);
  const version = resultsVersion(overview);
  const profile = useProfile(line.id, year, version);
  const today = useProfile(line.id, 0, version).data?.segments;
  const whatIfs = useWhatIfs(line.id, version);
  const ready = whatIfs.data?.results.filter(({ corrosion }) => corrosion) ?? [];
  const whatIf = ready.find(({ id }) => String(id) === compared);

  // With no place chosen, the worst one today stands in.
  const worst = today?.toSorted((a, b) => b.rate_per_km_year - a.rate_per_km_year)[0];
  const at = selection.at ?? (worst && (worst.start_m + worst.end_m) / 2);
  const place = at === undefined ? undefined : { pipeline: line.id, at, version };
  const pick = (measure: number) =>
    selection.select({ network: line.network, pipeline: line.id, at: measure }, { replace: true });

  return (
    <Page
      title={`Corrosion of ${line.name}`}
      actions={
        <>
          {overview.stale && !overview.refresh_error && <UpdatingChip />}
          {overview.simulated && <SimulatedChip />}
          {ready.length > 0 && (
            <SelectField
              hideLabel
              label="Compare with"
              options={[
                { value: "", label: "Compare with a what-if" },
                ...ready.map(({ id, name }) => ({ value: String(id), label: name })),
              ]}
              value={String(whatIf?.id ?? "")}
              onChange={(id) => compare(id || undefined)}
              sx={{ ...COMPACT, maxWidth: "18rem" }}
            />
          )}
        </>
      }
    >
      {overview.refresh_error && (
        <Alert severity="error">These results are out of date. {overview.refresh_error}</Alert>
      )}
      <Strip line={line} profile={profile.data} at={at} onPick={pick} />
      <TabbedPanel<TabName>
        label="Corrosion"
        tabs={TABS}
        tab={tab}
        onChange={setTab}
        sx={{ flex: "1 1 0", height: 0, minHeight: "28rem" }}
      >
        {OF_THE_FORECAST.includes(tab) && (
          <Box
            tabIndex={0}
            aria-busy={profile.isPlaceholderData}
            sx={{
              display: "flex",
              flexDirection: "column",
              flex: 1,
              minHeight: 0,
              overflow: "auto",
            }}
          >
            <QueryState query={profile}>
              {(data) =>
                !place || data.segments.length === 0 ? (
                  <NotAssessed isPending={overview.stale} />
                ) : (
                  <Suspense fallback={<LoadingState />}>
                    {tab === "along" && (
                      <AlongTab
                        profile={data}
                        place={place}
                        year={year}
                        whatIf={whatIf}
                        onPick={pick}
                      />
                    )}
                    {tab === "segment" && <SegmentTab place={place} year={year} whatIf={whatIf} />}
                    {tab === "causes" && <CausesTab place={place} year={year} />}
                    {tab === "graph" && <GraphTab place={place} year={year} />}
                  </Suspense>
                )
              }
            </QueryState>
          </Box>
        )}
        {tab === "measurements" && (
          <MeasurementsTab pipeline={line.id} at={selection.at} onPick={pick} />
        )}
        {tab === "work" && <WorkTab line={line} />}
        {tab === "what-ifs" && (
          <WhatIfsTab line={line} overview={overview} query={whatIfs} year={year} />
        )}
        {tab === "parameters" && <ParameterTable network={line.network} of="parameters" />}
      </TabbedPanel>
    </Page>
  );
}

function NotAssessed({ isPending }: { isPending: boolean }) {
  const { linkTo } = useSelection();
  if (isPending) return <LoadingState label="The forecast is being computed" />;
  return (
    <EmptyState
      title="This pipeline is not assessed"
      action={
        <Button component={Link} to={linkTo("/network")} variant="outlined">
          Enter pipe properties
        </Button>
      }
    >
      A forecast needs its diameter, wall and MAOP.
    </EmptyState>
  );
}
