import Chip from "@mui/material/Chip";
import Table from "@mui/material/Table";
import TableBody from "@mui/material/TableBody";
import TableCell from "@mui/material/TableCell";
import TableRow from "@mui/material/TableRow";
import Typography from "@mui/material/Typography";

import type { Segment } from "@/lib/forecast";
import { formatNumber, humanize } from "@/lib/format";
import { useUnits, type Units } from "@/lib/units";

type Input = Segment["inputs"][number];

const ORIGIN_LOOKS = {
  measured: { variant: "outlined", color: "primary" },
  entered: { variant: "filled" },
  assumed: {
    variant: "outlined",
    sx: { borderStyle: "dashed", borderColor: "text.secondary", fontStyle: "italic" },
  },
} as const;

function formatInput({ value, value_label, unit }: Input, units: Units): string {
  if (typeof value === "string") return value_label ?? humanize(value);
  if (unit) return units.format(value, unit);
  // A whole number without a unit is a year, which takes no thousands separator.
  return Number.isInteger(value) ? String(value) : formatNumber(value, 3);
}

export function SegmentInputs({ inputs }: { inputs: Input[] }) {
  const units = useUnits();
  return (
    <Table
      aria-label="Inputs"
      sx={{
        "& tr > *": { px: 0.5, verticalAlign: "baseline" },
        "& tr > th": { pl: 2 },
        "& tr > td:last-child": { pr: 2 },
      }}
    >
      {[...new Set(inputs.map(({ group }) => group))].map((group) => (
        <TableBody key={group}>
          <TableRow>
            <TableCell
              component="th"
              scope="rowgroup"
              colSpan={3}
              sx={{ typography: "overline", color: "text.secondary", bgcolor: "action.hover" }}
            >
              {group}
            </TableCell>
          </TableRow>
          {inputs
            .filter((input) => input.group === group)
            .map((input) => (
              <TableRow key={input.name}>
                <TableCell component="th" scope="row">
                  {input.label}
                  <Typography variant="caption" component="div" color="textSecondary">
                    {input.note}
                  </Typography>
                </TableCell>
                <TableCell
                  align="right"
                  sx={{
                    fontWeight: 560,
                    whiteSpace: typeof input.value === "number" ? "nowrap" : undefined,
                  }}
                >
                  {formatInput(input, units)}
                </TableCell>
                <TableCell align="right">
                  <Chip label={humanize(input.origin)} {...ORIGIN_LOOKS[input.origin]} />
                </TableCell>
              </TableRow>
            ))}
        </TableBody>
      ))}
    </Table>
  );
}
