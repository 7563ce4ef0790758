import Box from "@mui/material/Box";

import { Chart, Figure, Figures, usdAxis } from "@/components/chart/Chart";
import { formatNumber, formatUsd } from "@/lib/format";
import { useUnits } from "@/lib/units";

import { Headline } from "./Headline";
import type { Plan } from "./queries";
import { planYears } from "./wording";

export function OutlookTab({ plan }: { plan: Plan }) {
  const units = useUnits();
  const { result } = plan;
  const { x, axis } = planYears(plan.as_of, result.spending_usd.length);
  const both = (values: (outlook: typeof result.planned) => number[]) => [
    { name: "With the plan", x, y: values(result.planned) },
    { name: "Without", x, y: values(result.without), line: "dashed" as const },
  ];
  const points = (name: string, curve: typeof result.curve) => ({
    name,
    x: curve.map((each) => each.cost_usd),
    y: curve.map((each) => each.risk_usd),
  });
  return (
    <Box tabIndex={0} sx={{ overflow: "auto" }}>
      <Headline plan={plan} />
      <Figures>
        <Figure title="Spending">
          <Chart
            label="Spending by year"
            x={axis}
            y={usdAxis("USD a year")}
            series={[{ name: "Work", x, y: result.spending_usd, line: "bars" }]}
            thresholds={[{ label: "Budget", value: result.budget_usd }]}
          />
        </Figure>
        <Figure
          title="Cost against risk"
          note={`Plans for ${result.curve.map((each) => formatUsd(each.budget_usd)).join(", ")} a year, discounted. A tight budget can cost more in the end. ${result.gap < 1e-4 ? "No better plan exists for this budget" : `A better plan could gain at most ${formatNumber(100 * result.gap)} % more`}.`}
        >
          <Chart
            label="Cost of work against the risk that is left"
            x={usdAxis("Cost of work (USD)")}
            y={usdAxis("Expected cost of failures (USD)")}
            series={[
              { ...points("Other budgets", result.curve), line: "points" },
              {
                ...points(
                  "This plan",
                  result.curve.filter((each) => each.budget_usd === result.budget_usd),
                ),
                line: "points",
                size: 11,
              },
            ]}
          />
        </Figure>
        <Figure title="Expected failures" note="By corrosion, and by errors in the work itself.">
          <Chart
            label="Expected failures by year"
            x={axis}
            y={{ title: "Failures a year", min: 0 }}
            series={both((each) => each.failures)}
          />
        </Figure>
        <Figure
          title="Above the risk limit"
          note={`The limit is ${units.format(result.limit_per_km_year, "per_km_year")}.`}
        >
          <Chart
            label="Length above the risk limit by year"
            x={axis}
            y={{ title: units.label("km"), min: 0 }}
            series={both((each) => each.above_limit_km.map((km) => units.toDisplay(km, "km")))}
          />
        </Figure>
      </Figures>
    </Box>
  );
}
