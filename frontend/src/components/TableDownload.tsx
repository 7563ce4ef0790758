import FileDownloadOutlined from "@mui/icons-material/FileDownloadOutlined";
import Box from "@mui/material/Box";
import IconButton from "@mui/material/IconButton";
import Snackbar from "@mui/material/Snackbar";
import { useState, type RefObject } from "react";

import { errorMessage } from "@/api/client";
import { recordsAsRows, toCsv } from "@/lib/csv";
import { saveFile } from "@/lib/download";

interface TableDownloadProps {
  label: string;
  container: RefObject<HTMLElement | null>;
  /** Of a list from the API: its records, from every page. Without it, the table is saved as it reads. */
  allRows?: () => Promise<unknown[]>;
}

function cellText(cell: HTMLElement): string {
  const field = cell.querySelector<HTMLInputElement>("input, select");
  if (!field) return cell.innerText.trim();
  return field.type === "checkbox" ? String(field.checked) : field.value;
}

/** Floats at a table's top right. The table shows it on hover and on focus. */
export function TableDownload({ label, container, allRows }: TableDownloadProps) {
  const [isBusy, setIsBusy] = useState(false);
  const [problem, setProblem] = useState("");
  const save = async () => {
    const shown = [...(container.current?.querySelectorAll("tr") ?? [])];
    const rows = allRows
      ? recordsAsRows(await allRows())
      : shown.map((row) => [...row.cells].map(cellText));
    saveFile(
      `${label.toLowerCase().replaceAll(" ", "-")}.csv`,
      new Blob([toCsv(rows)], { type: "text/csv" }),
    );
  };
  return (
    <Box
      sx={{
        position: "sticky",
        top: 0,
        left: 0,
        zIndex: 3,
        height: 0,
        textAlign: "right",
        opacity: isBusy || problem ? 1 : 0,
        "@media (hover: none)": { opacity: 0.7 },
      }}
    >
      <IconButton
        size="small"
        title="Download the table"
        loading={isBusy}
        sx={{ mt: 0.25, p: 0.375, "&, &:hover": { bgcolor: "background.paper" } }}
        onClick={() => {
          setIsBusy(true);
          save()
            .catch((error: unknown) => setProblem(errorMessage(error)))
            .finally(() => setIsBusy(false));
        }}
      >
        <FileDownloadOutlined fontSize="small" />
      </IconButton>
      <Snackbar
        open={problem !== ""}
        message={`The table could not be saved. ${problem}`}
        onClose={() => setProblem("")}
      />
    </Box>
  );
}
