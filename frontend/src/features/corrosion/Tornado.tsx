import Box from "@mui/material/Box";
import Chip from "@mui/material/Chip";

import type { Schemas } from "@/api/client";
import { Figure } from "@/components/chart/Chart";
import { DataTable } from "@/components/DataTable";
import { when } from "@/lib/forecast";
import { humanize } from "@/lib/format";
import { useUnits } from "@/lib/units";

import { rankSwings } from "./swings";

const SHOWN = 10;

export function Tornado({
  explanation,
  year,
}: {
  explanation: Schemas["Explanation"];
  year: number;
}) {
  const units = useUnits();
  const rate = explanation.rate_per_km_year[year] ?? 0;
  const rows = rankSwings(explanation, year).slice(0, SHOWN);
  const reach = Math.max(0.1, ...rows.flatMap(({ down, up }) => [down, up]));
  const write = (value: number | undefined) => units.formatValue(value, "per_km_year");
  const advice = rows.length
    ? "Each row moves one input of this segment by a plausible error. An assumed input near the top is the one to find out."
    : "No input moves it noticeably.";
  return (
    <Figure
      title="The inputs that matter most"
      note={`The failure rate ${when(year, explanation.as_of)} is ${units.format(rate, "per_km_year")}. ${advice}`}
    >
      <DataTable
        label="The inputs that matter most"
        rows={rows}
        rowKey={({ name }) => name}
        columns={[
          { header: "Input", cell: ({ label }) => label },
          {
            header: "Origin",
            cell: ({ origin }) => (
              <Chip
                label={humanize(origin)}
                variant={origin === "assumed" ? "outlined" : "filled"}
              />
            ),
          },
          { header: "Moved by", cell: ({ step }) => step },
          { header: "Rate if lower", align: "right", cell: ({ lower }) => write(lower) },
          { header: "Rate if higher", align: "right", cell: ({ higher }) => write(higher) },
          {
            header: "Safer ← → worse (logarithmic)",
            cell: ({ down, up }) => (
              <Box
                aria-hidden
                sx={{
                  display: "flex",
                  width: "16rem",
                  height: 12,
                  pl: `${8 - (8 * down) / reach}rem`,
                }}
              >
                <Box sx={{ width: `${(8 * down) / reach}rem`, bgcolor: "action.disabled" }} />
                <Box sx={{ width: `${(8 * up) / reach}rem`, bgcolor: "primary.main" }} />
              </Box>
            ),
          },
        ]}
      />
    </Figure>
  );
}
