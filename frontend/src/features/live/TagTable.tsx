import LinkOff from "@mui/icons-material/LinkOff";
import Button from "@mui/material/Button";
import Chip from "@mui/material/Chip";
import Typography from "@mui/material/Typography";
import { useState, type ReactNode } from "react";

import { PagedTable } from "@/components/DataTable";
import { unitName } from "@/lib/entry";
import { formatAge, formatNumber, formatTime, MISSING } from "@/lib/format";
import type { Paging } from "@/lib/paging";
import { useHasRole } from "@/lib/session";
import { useNow } from "@/lib/time";
import { useUnits } from "@/lib/units";

import { MapTagDialog } from "./MapTagDialog";
import { marksOf } from "./marks";
import { useQuantities, type Tag, type useTags } from "./queries";
import { TagMarks } from "./TagMarks";

interface TagTableProps {
  query: ReturnType<typeof useTags>;
  paging: Paging;
  selected: Tag | undefined;
  onSelect: (tag: Tag) => void;
  empty: ReactNode;
}

export function TagTable({ selected, ...table }: TagTableProps) {
  const units = useUnits();
  const now = useNow();
  const mayEdit = useHasRole("engineer");
  const quantities = useQuantities().data;
  const [mapping, setMapping] = useState<Tag>();

  const value = (tag: Tag) => {
    const { latest } = tag;
    if (latest?.raw_value == null) return MISSING;
    const isSound = marksOf(tag, now).every((mark) => mark === "simulated");
    return (
      <Typography
        variant="body2"
        color={isSound ? "textPrimary" : "textSecondary"}
        title={`Sent as ${latest.raw_value} ${unitName(tag.unit ?? "")}`}
        sx={{ fontWeight: isSound ? 600 : 400 }}
      >
        {latest.unit ? units.format(latest.value, latest.unit) : formatNumber(latest.raw_value, 3)}
      </Typography>
    );
  };
  return (
    <>
      <PagedTable
        {...table}
        label="Tags"
        rowKey={({ id }) => id}
        isSelected={({ id }) => id === selected?.id}
        columns={[
          { header: "Tag", cell: ({ name }) => <span title={name}>{name}</span> },
          {
            header: "Monitoring point",
            cell: ({ asset_name }) =>
              asset_name ?? (
                <Chip variant="outlined" color="warning" icon={<LinkOff />} label="Not mapped" />
              ),
          },
          {
            header: "Quantity",
            cell: ({ quantity }) =>
              quantities?.find(({ name }) => name === quantity)?.label ?? MISSING,
          },
          { header: "Latest value", align: "right", cell: value },
          {
            header: "Measured",
            cell: ({ latest }) =>
              latest ? (
                <span title={formatTime(latest.time)}>{formatAge(latest.time, now)}</span>
              ) : (
                "No reading yet"
              ),
          },
          { header: "Status", cell: (tag) => <TagMarks marks={marksOf(tag, now)} /> },
          { header: "Source", cell: ({ source_name }) => source_name ?? MISSING },
          mayEdit && {
            header: "Actions",
            isControl: true,
            cell: (tag) => (
              <Button
                size="small"
                variant={tag.asset ? "text" : "contained"}
                aria-label={`${tag.asset ? "Edit" : "Map"} ${tag.name}`}
                onClick={() => setMapping(tag)}
                sx={{ py: 0.25 }}
              >
                {tag.asset ? "Edit" : "Map"}
              </Button>
            ),
          },
        ]}
      />
      {mapping && <MapTagDialog tag={mapping} onClose={() => setMapping(undefined)} />}
    </>
  );
}
