import Alert from "@mui/material/Alert";
import Button from "@mui/material/Button";
import { Link } from "react-router";

import { Page } from "@/components/Page";
import { TabbedPanel } from "@/components/TabbedPanel";
import { formatCount } from "@/lib/format";
import { useSelection } from "@/lib/selection";
import { useHasRole } from "@/lib/session";
import { useTab } from "@/lib/tab";

import { AlarmTable } from "./AlarmTable";
import { HistoryTab } from "./HistoryTab";
import { NoticesTab } from "./NoticesTab";
import { useSummary } from "./queries";

export default function AlarmsPage() {
  const { linkTo } = useSelection();
  const isAdmin = useHasRole("admin");
  const [tab, setTab] = useTab([
    "live",
    "silenced",
    "history",
    "all",
    ...(isAdmin ? ["notices" as const] : []),
  ]);
  const { live, silenced, undelivered_notices: undelivered } = useSummary().data ?? {};
  const tabs = {
    live: live ? `Live (${live})` : "Live",
    silenced: silenced ? `Silenced (${silenced})` : "Silenced",
    history: "History",
    all: "All alarms",
    ...(isAdmin && { notices: "Notices" }),
  };
  return (
    <Page
      title="Alarms"
      description="Of every network. They are advice, and no substitute for the plant’s own alarms and trips."
      actions={
        <Button variant="outlined" component={Link} to={linkTo("/wall")}>
          Wall display
        </Button>
      }
    >
      {Boolean(undelivered) && (
        <Alert severity="warning" sx={{ py: 0 }}>
          {formatCount(undelivered ?? 0, "notice has", "notices have")} not been delivered yet. An
          admin can see why under Notices.
        </Alert>
      )}
      <TabbedPanel
        label="Alarms"
        tabs={tabs}
        tab={tab}
        onChange={setTab}
        sx={{ flex: "1 1 0", height: 0, minHeight: "24rem" }}
      >
        {tab === "history" ? (
          <HistoryTab />
        ) : tab === "notices" ? (
          <NoticesTab />
        ) : (
          <AlarmTable key={tab} list={tab} />
        )}
      </TabbedPanel>
    </Page>
  );
}
