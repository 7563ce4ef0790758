import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";

import { Panel } from "@/components/Panel";
import { EmptyState, QueryState } from "@/components/States";
import { useUnits } from "@/lib/units";

import { PriorityChip } from "./PriorityChip";
import { LIVE, useAlarms, useSummary } from "./queries";
import { describeLevel, describeState, placeOf, STATES } from "./wording";

export function WallAlarms() {
  const units = useUnits();
  const query = useAlarms({ state: LIVE, limit: 20 });
  const counts = useSummary().data;
  return (
    <Panel
      title="Alarms"
      subtitle={counts && `${counts.live} live · ${counts.silenced} silenced`}
      sx={{ flex: "none", width: "min(22rem, 32%)", my: 1.5, mr: 1.5 }}
    >
      <QueryState query={query}>
        {({ results }) =>
          results.length === 0 ? (
            <EmptyState title={query.isError ? "Alarms unknown" : "No alarm"} />
          ) : (
            results.map((alarm) => (
              <Box key={alarm.id} sx={{ px: 2, py: 1.25, borderBottom: 1, borderColor: "divider" }}>
                <PriorityChip priority={alarm.priority} state={alarm.state} />{" "}
                <Typography variant="caption">{STATES[alarm.state]}</Typography>
                <Typography sx={{ fontWeight: 600, mt: 0.5, overflowWrap: "anywhere" }}>
                  {alarm.title}
                </Typography>
                <Typography variant="body2">{describeLevel(alarm, units)}</Typography>
                {[placeOf(alarm), describeState(alarm)].map((text) => (
                  <Typography key={text} variant="caption" component="p" color="textSecondary">
                    {text}
                  </Typography>
                ))}
              </Box>
            ))
          )
        }
      </QueryState>
    </Panel>
  );
}
