import OpenInNew from "@mui/icons-material/OpenInNew";
import Box from "@mui/material/Box";
import Button from "@mui/material/Button";

import { Page } from "@/components/Page";
import { useHasRole, useSession } from "@/lib/session";

import { AuditPanel } from "./AuditPanel";
import { PasswordPanel } from "./PasswordPanel";
import { RetentionPanel } from "./RetentionPanel";
import { TokensPanel } from "./TokensPanel";
import { UsersPanel } from "./UsersPanel";

export default function SettingsPage() {
  const { username, role, version } = useSession();
  const isAdmin = useHasRole("admin");
  return (
    <Page
      title="Settings"
      description={`Signed in as ${username}, with the ${role} role. Pipewarden ${version}.`}
      actions={
        <Button variant="outlined" href="/api/v1/docs/" target="_blank" endIcon={<OpenInNew />}>
          API documentation
        </Button>
      }
    >
      <Box
        sx={{
          display: "grid",
          gap: 2,
          alignItems: "start",
          gridTemplateColumns: "minmax(0, 1fr)",
          "@container screen (min-width: 68rem)": { gridTemplateColumns: "22rem minmax(0, 1fr)" },
        }}
      >
        <PasswordPanel />
        {isAdmin && (
          <Box sx={{ display: "grid", gap: 2 }}>
            <UsersPanel />
            <TokensPanel />
            <RetentionPanel />
            <AuditPanel />
          </Box>
        )}
      </Box>
    </Page>
  );
}
