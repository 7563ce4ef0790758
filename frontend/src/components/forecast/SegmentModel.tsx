import Alert from "@mui/material/Alert";
import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";
import { Fragment } from "react";

import type { Forecast } from "@/lib/forecast";
import { formatTime } from "@/lib/format";
import { useUnits } from "@/lib/units";

export function SegmentModel({ forecast: { flags, run } }: { forecast: Forecast }) {
  const units = useUnits();
  return (
    <Box sx={{ display: "grid", gap: 1, p: 2, "& h3:not(:first-of-type)": { mt: 1.5 } }}>
      <Typography variant="h3">Range of the models</Typography>
      {flags.map((flag) => (
        <Alert key={flag} severity="warning" role="note" sx={{ py: 0 }}>
          {flag}
        </Alert>
      ))}
      {flags.length === 0 && (
        <Typography variant="body2" color="textSecondary">
          No input was flagged as outside a model’s range.
        </Typography>
      )}
      <Typography variant="h3">Run</Typography>
      <Facts
        facts={[
          ["Run", String(run.id)],
          ["Model version", run.model_version],
          ["Computed", formatTime(run.created_at)],
          ["Year 0 begins", run.as_of],
          ["Inspect above", units.format(run.inspect_per_km_year, "per_km_year")],
          ["Repair above", units.format(run.repair_per_km_year, "per_km_year")],
        ]}
      />
      <Typography variant="h3">What the model assumes</Typography>
      <Box component="ul" sx={{ display: "grid", gap: 0.75, m: 0, pl: 2.25, typography: "body2" }}>
        {run.assumptions.map((assumption) => (
          <li key={assumption}>{assumption}</li>
        ))}
      </Box>
      {Object.keys(run.parameters).length > 0 && (
        <Box component="details" sx={{ mt: 1.5 }}>
          <Typography component="summary" variant="h3" sx={{ cursor: "pointer", mb: 1 }}>
            Changed parameters
          </Typography>
          <Facts
            facts={Object.entries(run.parameters).map(([name, value]) => [
              name,
              JSON.stringify(value),
            ])}
          />
        </Box>
      )}
    </Box>
  );
}

function Facts({ facts }: { facts: [name: string, value: string][] }) {
  return (
    <Box
      component="dl"
      sx={{
        display: "grid",
        gridTemplateColumns: "auto auto",
        gap: "4px 16px",
        m: 0,
        overflowWrap: "anywhere",
      }}
    >
      {facts.map(([name, value]) => (
        <Fragment key={name}>
          <Typography component="dt" variant="body2" color="textSecondary">
            {name}
          </Typography>
          <Typography component="dd" variant="body2" sx={{ textAlign: "right" }}>
            {value}
          </Typography>
        </Fragment>
      ))}
    </Box>
  );
}
