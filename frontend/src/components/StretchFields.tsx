import Box from "@mui/material/Box";

import { useQuantityEntry } from "@/lib/quantityEntry";

import { NumberField } from "./Fields";

interface Range {
  start_m: number;
  end_m: number;
}

/** The two ends of a range of measure. `range` is undefined until both are numbers, in order. */
export function useStretch(initial: Partial<Range> | undefined) {
  const start = useQuantityEntry("measure_m", initial?.start_m);
  const end = useQuantityEntry("measure_m", initial?.end_m);
  const typed =
    start.value !== undefined && end.value !== undefined
      ? { start_m: start.value, end_m: end.value }
      : undefined;
  const isBackwards = typed !== undefined && typed.start_m >= typed.end_m;
  return { start, end, isBackwards, range: isBackwards ? undefined : typed };
}

export function StretchFields({ stretch }: { stretch: ReturnType<typeof useStretch> }) {
  return (
    <Box sx={{ display: "grid", gridTemplateColumns: "1fr 1fr", gap: 2, maxWidth: "28rem" }}>
      <NumberField label="From" {...stretch.start.field} />
      <NumberField
        label="To"
        {...stretch.end.field}
        problem={stretch.isBackwards ? "It must end after it starts." : undefined}
      />
    </Box>
  );
}
