import ChevronLeft from "@mui/icons-material/ChevronLeft";
import ChevronRight from "@mui/icons-material/ChevronRight";
import Box from "@mui/material/Box";
import MuiLink from "@mui/material/Link";
import Typography from "@mui/material/Typography";
import { useState } from "react";
import { Link } from "react-router";

import { IconAction } from "@/components/Fields";
import { QueryState } from "@/components/States";
import { Toolbar } from "@/components/TabbedPanel";
import { formatCount } from "@/lib/format";
import { useRecommendations, whereIs, type Recommendation } from "@/lib/recommendations";
import { useSelection } from "@/lib/selection";
import { useUnits } from "@/lib/units";

const MOST = 1000;

/** Twelve months at a time, from this one. */
export function CalendarTab({ network, version }: { network: number; version: unknown }) {
  const { pipeline } = useSelection();
  const [today] = useState(() => new Date());
  const [yearsAhead, setYearsAhead] = useState(0);
  const first = (month: number) =>
    new Date(Date.UTC(today.getUTCFullYear() + yearsAhead, today.getUTCMonth() + month));
  const day = (month: number) => first(month).toISOString().slice(0, 10);
  const name = (month: number) =>
    first(month).toLocaleString("en-US", { month: "long", year: "numeric", timeZone: "UTC" });
  const query = useRecommendations(
    { network, pipeline, start: day(0), end: day(12), limit: MOST },
    version,
  );
  const count = query.data?.count ?? 0;
  return (
    <>
      <Toolbar>
        <IconAction label="A year earlier" onClick={() => setYearsAhead(yearsAhead - 1)}>
          <ChevronLeft />
        </IconAction>
        <Typography variant="h3">
          {name(0)} to {name(11)}
        </Typography>
        <IconAction label="A year later" onClick={() => setYearsAhead(yearsAhead + 1)}>
          <ChevronRight />
        </IconAction>
        <Typography variant="caption" color="textSecondary">
          {formatCount(count, "job")}
          {count > MOST && `, of which the first ${MOST} are shown`}. Work that repeats is shown
          where it begins.
        </Typography>
      </Toolbar>
      <QueryState query={query}>
        {({ results }) => (
          <Box
            tabIndex={0}
            sx={{
              display: "grid",
              gridTemplateColumns: "repeat(auto-fill, minmax(15rem, 1fr))",
              gap: 1,
              p: 1.5,
              overflow: "auto",
            }}
          >
            {Array.from({ length: 12 }, (_, month) => (
              <Box
                key={month}
                component="section"
                aria-label={name(month)}
                sx={{
                  p: 1,
                  height: "11rem",
                  overflow: "auto",
                  border: 1,
                  borderColor: "divider",
                  borderRadius: 1,
                }}
              >
                <Typography variant="h3">{name(month)}</Typography>
                {results
                  .filter(({ date }) => day(month) <= date && date < day(month + 1))
                  .map((work) => (
                    <Entry key={work.id} work={work} />
                  ))}
              </Box>
            ))}
          </Box>
        )}
      </QueryState>
    </>
  );
}

function Entry({ work }: { work: Recommendation }) {
  const units = useUnits();
  const { linkTo } = useSelection();
  return (
    <Typography variant="caption" component="p" color="textSecondary" sx={{ mt: 0.5 }}>
      {Number(work.date.slice(8))}.{" "}
      <MuiLink
        component={Link}
        to={`${linkTo("/maintenance", { network: work.network, pipeline: work.pipeline })}&work=${work.id}`}
      >
        {work.title}
      </MuiLink>
      , {whereIs(work, units)} · {work.status}
    </Typography>
  );
}
