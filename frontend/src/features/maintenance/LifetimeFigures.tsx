import type { Schemas } from "@/api/client";
import { Figure } from "@/components/chart/Chart";
import { DataTable } from "@/components/DataTable";
import { calendarYear } from "@/lib/forecast";
import { formatCount, formatProbability, formatUsd } from "@/lib/format";

import { CHOICES } from "./wording";

/** The plans for the defect together with its worst neighbours. */
export function LifetimeFigures({ advice }: { advice: Schemas["Advice"] }) {
  const { group, together } = advice;
  const describe = ({ interventions }: Schemas["LifetimePlan"]) =>
    interventions
      .map(
        ([year = 0, depth = 0]) =>
          `${calendarYear(advice.as_of, year)} (${Math.round(100 * depth)} %)`,
      )
      .join(", ") || "None";
  return (
    <>
      <Figure
        title={`Lifetime plan for ${formatCount(group.length, "defect")}`}
        note={`Its dates are fixed in advance, and its cost is that of ${advice.lifetime.failure_probabilities.length} years. Each inspects, and repairs what reads deeper than the depth in brackets.`}
      >
        <DataTable
          label="Lifetime plans"
          rows={Object.entries({
            "Genetic algorithm": advice.lifetime,
            "Best fixed interval": advice.fixed_interval,
          })}
          rowKey={([name]) => name}
          columns={[
            { header: "Plan", wraps: true, cell: ([name]) => name },
            { header: "Interventions", wraps: true, cell: ([, plan]) => describe(plan) },
            { header: "Cost", align: "right", cell: ([, plan]) => formatUsd(plan.cost_usd) },
            {
              header: "Worst year",
              align: "right",
              cell: ([, plan]) =>
                formatProbability(Math.max(...plan.failure_probabilities)) +
                (plan.keeps_limit ? "" : ", over the limit"),
            },
          ]}
        />
      </Figure>
      {together && (
        <Figure
          title="With one crew for all"
          note={`On cost alone, without the rules and the risk limit: ${formatUsd(together.cost_usd)}, against ${formatUsd(together.alone_usd)} with a crew for each. No joint policy costs less than ${formatUsd(together.least_usd)}.`}
        >
          <DataTable
            label="Neighbours"
            rows={group.map((each, index) => ({
              ...each,
              choice: together.choices[index] ?? "wait",
            }))}
            rowKey={({ key }) => key}
            columns={[
              { header: "Defect", cell: (row) => row.label },
              {
                header: "Fails in 10 years",
                align: "right",
                cell: (row) => formatProbability(row.probability),
              },
              { header: "This year", cell: (row) => CHOICES[row.choice] },
            ]}
          />
        </Figure>
      )}
    </>
  );
}
