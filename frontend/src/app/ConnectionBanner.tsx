import CloudOffOutlined from "@mui/icons-material/CloudOffOutlined";
import Alert from "@mui/material/Alert";
import { useQueryClient } from "@tanstack/react-query";
import { useEffect } from "react";

import { useConnectionLostSince } from "@/api/connection";
import { formatTime } from "@/lib/format";
import { useCutOffSince } from "@/lib/live";
import { useDebounced } from "@/lib/time";

/** The poll for jobs keeps trying the server, and its first answer takes the banner down. */
export function ConnectionBanner() {
  const lostSince = useConnectionLostSince();
  const queryClient = useQueryClient();
  useEffect(() => {
    if (lostSince === undefined) return;
    return () =>
      void queryClient.invalidateQueries({ predicate: ({ state }) => state.status === "error" });
  }, [lostSince, queryClient]);

  if (lostSince === undefined) return <PushBanner />;
  return (
    <Alert
      severity="error"
      variant="filled"
      square
      icon={<CloudOffOutlined fontSize="inherit" />}
      sx={{ py: 0, bgcolor: "#b81c28", color: "#fff" }}
    >
      <strong>Connection lost</strong> at {formatTime(lostSince)}. What you see is no longer being
      updated. Trying again…
    </Alert>
  );
}

function PushBanner() {
  const since = useCutOffSince();
  // A gap that the first attempt mends is not worth a banner.
  if (useDebounced(since, 1500) === undefined || since === undefined) return null;
  return (
    <Alert severity="warning" square icon={<CloudOffOutlined fontSize="inherit" />} sx={{ py: 0 }}>
      <strong>Live updates were cut off</strong> at {formatTime(since)}. Values and alarms come only
      every 5 seconds. Trying again…
    </Alert>
  );
}
