import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import Paper from "@mui/material/Paper";
import { useRef, useState } from "react";

import { usePalette } from "@/lib/palette";

export const MONOSPACE = { fontFamily: "ui-monospace, Menlo, Consolas, monospace" } as const;

/** A command or a secret, with a button that copies it. */
export function CopyBlock({ label, text }: { label: string; text: string }) {
  const palette = usePalette();
  const code = useRef<HTMLElement>(null);
  const [outcome, setOutcome] = useState<"Copied" | "Selected">();
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome("Copied");
    } catch {
      // A page served over plain HTTP has no clipboard.
      if (code.current) getSelection()?.selectAllChildren(code.current);
      setOutcome("Selected");
    }
  };
  return (
    <Paper
      variant="outlined"
      role="group"
      aria-label={label}
      sx={{ display: "flex", alignItems: "flex-start", gap: 1, p: 1, bgcolor: palette.raised }}
    >
      <Box
        ref={code}
        component="code"
        sx={{
          ...MONOSPACE,
          flex: 1,
          p: 0.75,
          fontSize: "0.78rem",
          whiteSpace: "pre-wrap",
          overflowWrap: "anywhere",
        }}
      >
        {text}
      </Box>
      <Button size="small" onClick={() => void copy()} sx={{ flex: "none" }}>
        {outcome ?? "Copy"}
      </Button>
    </Paper>
  );
}
