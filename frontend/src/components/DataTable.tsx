import Box from "@mui/material/Box";
import Table from "@mui/material/Table";
import TableBody from "@mui/material/TableBody";
import TableCell from "@mui/material/TableCell";
import TableContainer from "@mui/material/TableContainer";
import TableHead from "@mui/material/TableHead";
import TablePagination from "@mui/material/TablePagination";
import TableRow from "@mui/material/TableRow";
import type { UseQueryResult } from "@tanstack/react-query";
import { useEffect, useRef, type ReactNode } from "react";

import { everyPage, PAGE_SIZE, type Paging } from "@/lib/paging";

import { QueryState } from "./States";
import { TableDownload } from "./TableDownload";

export interface Column<Row> {
  header: ReactNode;
  cell: (row: Row) => ReactNode;
  align?: "right";
  /** Lets long text break over lines. */
  wraps?: boolean;
  /** Holds buttons or fields: it stays in sight, and a click in it does not select the row. */
  isControl?: boolean;
}

interface TableProps<Row> {
  label: string;
  /** `false` leaves a column out, as for a role that may not edit. */
  columns: (Column<Row> | false)[];
  rowKey: (row: Row) => string | number;
  isSelected?: (row: Row) => boolean;
  onSelect?: (row: Row) => void;
}

const CONTROL = {
  position: "sticky",
  right: 0,
  width: "1%",
  py: 0,
  px: 1,
  bgcolor: "background.paper",
} as const;

/** Rows under a header that stays put. */
export function DataTable<Row>(
  props: TableProps<Row> & { rows: Row[]; allRows?: () => Promise<unknown[]> },
) {
  const { label, rows, rowKey, isSelected, onSelect } = props;
  const columns = props.columns.filter((column) => column !== false);
  const container = useRef<HTMLDivElement>(null);
  const selected = isSelected && rows.find(isSelected);
  const selectedKey = selected && rowKey(selected);
  useEffect(() => {
    const box = container.current;
    const row = box?.querySelector<HTMLElement>(".Mui-selected");
    if (!box || !row) return;
    // Not scrollIntoView, which would move the page too.
    const top = row.offsetTop - 2 * row.offsetHeight;
    const bottom = row.offsetTop + row.offsetHeight - box.clientHeight;
    box.scrollTop = Math.max(bottom, Math.min(top, box.scrollTop));
  }, [selectedKey]);

  return (
    <TableContainer
      ref={container}
      sx={{ flex: "1 1 auto", minHeight: 0, "&:hover > div, &:focus-within > div": { opacity: 1 } }}
    >
      <TableDownload label={label} container={container} allRows={props.allRows} />
      <Table stickyHeader aria-label={label} sx={{ whiteSpace: "nowrap" }}>
        <TableHead>
          <TableRow>
            {columns.map(({ header, align, isControl }, index) => (
              <TableCell key={index} align={align} sx={isControl ? { right: 0 } : undefined}>
                {isControl ? <Box sx={{ opacity: 0, width: 0 }}>{header}</Box> : header}
              </TableCell>
            ))}
          </TableRow>
        </TableHead>
        <TableBody>
          {rows.map((row) => (
            <TableRow
              key={rowKey(row)}
              hover={Boolean(onSelect)}
              selected={isSelected?.(row)}
              aria-current={isSelected?.(row) || undefined}
              tabIndex={onSelect && 0}
              onClick={() => onSelect?.(row)}
              onKeyDown={(event) => {
                if (event.key === "Enter" && event.target === event.currentTarget) onSelect?.(row);
              }}
              sx={{ height: "2.375rem", cursor: onSelect && "pointer" }}
            >
              {columns.map(({ cell, align, wraps, isControl }, index) => (
                <TableCell
                  key={index}
                  align={isControl ? "right" : align}
                  onClick={isControl ? (event) => event.stopPropagation() : undefined}
                  sx={
                    isControl
                      ? CONTROL
                      : wraps
                        ? { whiteSpace: "normal", overflowWrap: "anywhere", minWidth: "9rem" }
                        : { maxWidth: "22rem", overflow: "hidden", textOverflow: "ellipsis" }
                  }
                >
                  {cell(row)}
                </TableCell>
              ))}
            </TableRow>
          ))}
        </TableBody>
      </Table>
    </TableContainer>
  );
}

/** Turns the pages of a list that has more than one. */
export function Pager({ count, paging }: { count: number; paging: Paging }) {
  const { page, setPage } = paging;
  const lastPage = Math.max(0, Math.ceil(count / PAGE_SIZE) - 1);
  // Deleting the last row of the last page leaves nothing there.
  useEffect(() => {
    if (page > lastPage) setPage(lastPage);
  });
  if (lastPage === 0) return null;
  const write = (value: number) => value.toLocaleString("en-US");
  return (
    <TablePagination
      component="div"
      count={count}
      page={Math.min(page, lastPage)}
      rowsPerPage={PAGE_SIZE}
      rowsPerPageOptions={[]}
      showFirstButton
      showLastButton
      labelDisplayedRows={({ from, to }) => `${write(from)}–${write(to)} of ${write(count)}`}
      onPageChange={(_, next) => setPage(next)}
      slotProps={{ toolbar: { sx: { "&&": { minHeight: 40 } } }, displayedRows: { sx: { my: 0 } } }}
      sx={{ flex: "none", borderTop: 1, borderColor: "divider" }}
    />
  );
}

interface PagedTableProps<Row> extends TableProps<Row> {
  query: UseQueryResult<{
    count: number;
    results: Row[];
    next?: string | null;
    previous?: string | null;
  }>;
  paging: Paging;
  empty: ReactNode;
  /** The query's rows, brought up to date. */
  shown?: Row[];
}

/** One of the API's lists, with its loading, error and empty states. Put it in a flex column. */
export function PagedTable<Row>({ query, paging, empty, shown, ...table }: PagedTableProps<Row>) {
  return (
    <Box
      aria-busy={query.isPlaceholderData}
      sx={{
        display: "flex",
        flexDirection: "column",
        flex: "1 1 auto",
        minHeight: 0,
        opacity: query.isPlaceholderData ? 0.45 : 1,
        pointerEvents: query.isPlaceholderData ? "none" : undefined,
        transition: "opacity 120ms 150ms",
      }}
    >
      <QueryState query={query}>
        {({ count, results, next, previous }) => (
          <>
            {count === 0 ? (
              empty
            ) : (
              <DataTable
                rows={shown ?? results}
                allRows={() => everyPage(next ?? previous, results)}
                {...table}
              />
            )}
            <Pager count={count} paging={paging} />
          </>
        )}
      </QueryState>
    </Box>
  );
}
