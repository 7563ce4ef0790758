import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import Typography from "@mui/material/Typography";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, unwrap } from "@/api/client";
import { NumberField } from "@/components/Fields";
import { FormDialog } from "@/components/FormDialog";
import { Panel } from "@/components/Panel";
import { QueryState } from "@/components/States";
import { useChange } from "@/lib/change";
import { isMistyped, parseNumber } from "@/lib/entry";
import { formatCount } from "@/lib/format";

export function RetentionPanel() {
  const [days, setDays] = useState<string>();
  const query = useQuery({
    queryKey: ["retention"],
    queryFn: ({ signal }) => unwrap(api.GET("/api/v1/retention/", { signal })),
  });
  const keep_days = parseNumber(days ?? "") ?? null;
  const save = useChange(
    () => unwrap(api.PUT("/api/v1/retention/", { body: { keep_days } })),
    () => setDays(undefined),
  );
  return (
    <Panel
      title="Retention"
      actions={
        <Button size="small" onClick={() => setDays(String(query.data?.keep_days ?? ""))}>
          Change retention
        </Button>
      }
    >
      <Box sx={{ p: 2 }}>
        <QueryState query={query}>
          {({ keep_days: kept, dropped_before: dropped }) => (
            <Typography variant="body2">
              {kept
                ? `Readings are kept for at least ${formatCount(kept, "day")}.`
                : "Every reading is kept."}
              {dropped && ` Before ${dropped.slice(0, 10)}, only ten-minute rollups are left.`}
            </Typography>
          )}
        </QueryState>
      </Box>
      {days !== undefined && (
        <FormDialog
          isDestructive={keep_days !== null}
          title="Retention"
          submitLabel={keep_days === null ? "Keep everything" : "Drop older readings"}
          request={save}
          canSubmit={!isMistyped(days)}
          onSubmit={save.mutate}
          onClose={() => setDays(undefined)}
        >
          <NumberField
            label="Keep readings for"
            unit="days"
            value={days}
            onChange={setDays}
            helperText="Blank keeps them all. Older months are dropped for good within the hour, and take no backfill after that. Trends and forecasts go on from the rollups."
          />
        </FormDialog>
      )}
    </Panel>
  );
}
