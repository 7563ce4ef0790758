import Box from "@mui/material/Box";
import Typography from "@mui/material/Typography";

import { SegmentCurves } from "@/components/forecast/SegmentCurves";
import { SegmentInputs } from "@/components/forecast/SegmentInputs";
import { SegmentModel } from "@/components/forecast/SegmentModel";
import { EmptyState, QueryState } from "@/components/States";
import { explainAction, useSegment } from "@/lib/forecast";
import { useUnits } from "@/lib/units";

import type { Place, WhatIf } from "./queries";

interface SegmentTabProps {
  place: Place;
  year: number;
  whatIf: WhatIf | undefined;
}

export function SegmentTab({ place: { pipeline, at, version }, year, whatIf }: SegmentTabProps) {
  const units = useUnits();
  const segment = useSegment(pipeline, at, version);
  const other = useSegment(pipeline, at, version, whatIf?.id).data?.forecast;
  return (
    <QueryState query={segment}>
      {({ forecast, inputs, not_assessed_reason }) =>
        forecast ? (
          <>
            <Typography variant="body2" sx={{ px: 2, pt: 1.5 }}>
              {explainAction(forecast, year, units)}
            </Typography>
            <SegmentCurves
              forecast={forecast}
              year={year}
              whatIf={whatIf && other ? { name: whatIf.name, forecast: other } : undefined}
            />
            <Box
              sx={{
                display: "grid",
                alignItems: "start",
                gridTemplateColumns: "repeat(auto-fit, minmax(min(24rem, 100%), 1fr))",
                borderTop: 1,
                borderColor: "divider",
              }}
            >
              <SegmentInputs inputs={inputs} />
              <SegmentModel forecast={forecast} />
            </Box>
          </>
        ) : (
          <EmptyState title="This segment is not assessed">{not_assessed_reason}</EmptyState>
        )
      }
    </QueryState>
  );
}
