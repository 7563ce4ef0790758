import Alert from "@mui/material/Alert";
import Box from "@mui/material/Box";

import { Facts } from "@/components/Facts";
import { calendarYear } from "@/lib/forecast";
import { formatCount, formatNumber, formatUsd } from "@/lib/format";
import { useUnits } from "@/lib/units";

import type { Plan } from "./queries";

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** What the plan costs and gains, and whatever it could not do. */
export function Headline({ plan: { result, as_of } }: { plan: Plan }) {
  const units = useUnits();
  const years = formatCount(result.spending_usd.length, "year");
  const overruns = result.overruns_usd.flatMap((usd, year) =>
    usd > 0 ? `${formatUsd(usd)} in ${calendarYear(as_of, year)}` : [],
  );
  const worst = (lengthsKm: number[]) => units.format(Math.max(...lengthsKm), "km");
  return (
    <Box sx={{ flex: "none", borderBottom: 1, borderColor: "divider" }}>
      <Facts
        facts={[
          {
            label: "First year's work",
            value: formatUsd(result.spending_usd[0]),
            note: `of ${formatUsd(result.budget_usd)} a year`,
          },
          {
            label: `Work over ${years}`,
            value: formatUsd(sum(result.spending_usd)),
            note: `on ${units.format(result.planned_m, "length_m")} of assessed pipe`,
          },
          {
            label: `Expected failures in ${years}`,
            value: formatNumber(sum(result.planned.failures), 2),
            note: `${formatNumber(sum(result.without.failures), 2)} without the plan`,
          },
          {
            label: "Above the risk limit, at most",
            value: worst(result.planned.above_limit_km),
            note: `${worst(result.without.above_limit_km)} without the plan`,
          },
        ]}
      />
      {overruns.length > 0 && (
        <Alert severity="error" square>
          The budget cannot meet the deadlines in the rules and the accepted work. They are planned
          all the same, and need more: {overruns.join(", ")}.
        </Alert>
      )}
      {result.unplanned.length > 0 && (
        <Alert severity="warning" square>
          Due, with no room in any year’s budget: {result.unplanned.slice(0, 8).join("; ")}
          {result.unplanned.length > 8 && `, and ${result.unplanned.length - 8} more`}.
        </Alert>
      )}
    </Box>
  );
}
