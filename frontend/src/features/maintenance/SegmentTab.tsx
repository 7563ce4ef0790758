import Box from "@mui/material/Box";

import type { Schemas } from "@/api/client";
import { Chart, Figure, Figures, usdAxis } from "@/components/chart/Chart";
import { DataTable } from "@/components/DataTable";
import { Facts, Note } from "@/components/Facts";
import { depthAxis } from "@/components/forecast/rateChart";
import { QueryState } from "@/components/States";
import { formatUsd, humanize } from "@/lib/format";
import { usePalette } from "@/lib/palette";
import { useUnits } from "@/lib/units";

import { OnePlace, type Place } from "./OnePlace";
import { useSegmentStudy, type Plan } from "./queries";
import { describeSchedule, planYears, workName } from "./wording";

const POLICIES: Record<string, string> = {
  learned: "Learned by the agent",
  optimum: "Optimum, by trying all",
  periodic: "Best remedy from now on",
  threshold: "Replace at the risk limit",
  nothing: "Do nothing",
};

export function SegmentTab({ plan }: { plan: Plan }) {
  return <OnePlace>{(place) => <AtPlace place={place} plan={plan} />}</OnePlace>;
}

function AtPlace({ place, plan }: { place: Place; plan: Plan }) {
  const query = useSegmentStudy(place.pipeline, place.at, [plan.id, place.version]);
  return <QueryState query={query}>{(study) => <Study study={study} plan={plan} />}</QueryState>;
}

function Study({ study, plan }: { study: Schemas["SegmentStudy"]; plan: Plan }) {
  const units = useUnits();
  const palette = usePalette();
  const { x, axis } = planYears(plan.as_of, study.without.rate_per_km_year.length);
  const shown = (values: number[], unit = "mm") =>
    values.map((value) => units.toDisplay(value, unit));
  const { low, median, high } = study.planned.depth_mm;
  const limit = {
    label: "Risk limit",
    value: units.toDisplay(plan.result.limit_per_km_year, "per_km_year"),
    colour: palette.repairText,
  };
  return (
    <Box tabIndex={0} sx={{ overflow: "auto" }}>
      <Facts
        facts={[
          { label: "Segment", value: units.formatStretch(study.start_m, study.end_m) },
          { label: "Leading threat", value: humanize(study.threat) },
          { label: "In the network's plan", value: describeSchedule(study.work, plan.as_of) },
        ]}
      />
      <Figures>
        <Figure
          title="Timeline"
          note={`The deepest unseen ${study.side} defect in a kilometre. The wall is ${units.format(study.wall_mm, "mm")}.`}
        >
          <Chart
            label="Depth with and without the plan, and its work"
            x={axis}
            y={depthAxis("Depth", units)}
            series={[
              {
                name: "With the plan",
                x,
                y: shown(median),
                band: { name: "5 to 95 %", low: shown(low), high: shown(high) },
              },
              { name: "Without", x, y: shown(study.without.depth_mm.median), line: "dashed" },
              ...study.work.map(({ kind, year }) => ({
                name: workName(kind),
                x: x.slice(year, year + 1),
                y: shown(median.slice(year, year + 1)),
                line: "points" as const,
                colour: palette.inspect,
              })),
            ]}
          />
        </Figure>
        <Figure title="Failure rate" note="Of both sides, with the known defects.">
          <Chart
            label="Failure rate with and without the plan"
            x={axis}
            y={{ title: units.label("per_km_year"), scale: "log" }}
            thresholds={[limit]}
            series={[
              { name: "With the plan", x, y: shown(study.planned.rate_per_km_year, "per_km_year") },
              {
                name: "Without",
                x,
                y: shown(study.without.rate_per_km_year, "per_km_year"),
                line: "dashed",
              },
            ]}
          />
        </Figure>
      </Figures>
      <DataTable
        label="Policies for this segment"
        rows={study.policies}
        rowKey={({ name }) => name}
        columns={[
          { header: "Policy", cell: ({ name }) => POLICIES[name] ?? name },
          {
            header: "Schedule",
            wraps: true,
            cell: ({ schedule }) => describeSchedule(schedule, plan.as_of),
          },
          { header: "Work", align: "right", cell: (row) => formatUsd(row.cost_usd) },
          { header: "Risk", align: "right", cell: (row) => formatUsd(row.risk_usd) },
          {
            header: "Total",
            align: "right",
            cell: (row) => formatUsd(row.cost_usd + row.risk_usd),
          },
          { header: "Years above the limit", align: "right", cell: (row) => row.years_above_limit },
        ]}
      />
      <Note>
        The agent is trained on this segment’s forecast alone, and knows no budget. The network’s
        plan may differ from it, and is the advice.
      </Note>
      <Figures>
        <Figure title="Learning curve">
          <Chart
            label="Learning curve"
            x={{ title: "Episodes" }}
            y={usdAxis("Work and risk of the policy so far (USD)")}
            series={[
              {
                name: "Agent",
                x: study.curve.map(([n = 0]) => n),
                y: study.curve.map(([, usd = 0]) => usd),
              },
            ]}
          />
        </Figure>
      </Figures>
    </Box>
  );
}
