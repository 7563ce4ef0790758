import Alert from "@mui/material/Alert";
import Button from "@mui/material/Button";
import Dialog from "@mui/material/Dialog";
import DialogActions from "@mui/material/DialogActions";
import DialogContent from "@mui/material/DialogContent";
import DialogTitle from "@mui/material/DialogTitle";
import type { SxProps } from "@mui/material/styles";
import { useId, type ReactNode } from "react";

import { ApiError, errorMessage } from "@/api/client";
import { useChange } from "@/lib/change";

interface FormErrorProps {
  error: unknown;
  /** Fields that show their own errors, which are then not repeated. */
  fields?: string[];
  sx?: SxProps;
}

export function FormError({ error, fields = [], sx }: FormErrorProps) {
  const named = error instanceof ApiError ? Object.keys(error.fields) : [];
  if (!error || (named.length > 0 && named.every((field) => fields.includes(field)))) return null;
  return (
    <Alert severity="error" sx={sx}>
      {errorMessage(error)}
    </Alert>
  );
}

interface FormDialogProps {
  title: string;
  submitLabel: string;
  /** The mutation that `onSubmit` starts. */
  request: { isPending: boolean; error: unknown };
  onSubmit: () => void;
  onClose: () => void;
  canSubmit?: boolean;
  isDestructive?: boolean;
  fields?: string[];
  size?: "xs" | "sm" | "md" | "lg";
  /** Stands at the left of the buttons. */
  aside?: ReactNode;
  children: ReactNode;
}

/** A form or a confirmation. Render it only while it is open, so that it starts afresh each time. */
export function FormDialog(props: FormDialogProps) {
  const { request, onClose, canSubmit = true } = props;
  const titleId = useId();
  return (
    <Dialog
      open
      fullWidth
      maxWidth={props.size ?? "xs"}
      aria-labelledby={titleId}
      // A stray click beside the dialog must not cost what was typed.
      onClose={(_, reason) => reason === "escapeKeyDown" && !request.isPending && onClose()}
    >
      <form
        style={{ display: "contents" }}
        onSubmit={(event) => {
          event.preventDefault();
          if (canSubmit && !request.isPending) props.onSubmit();
        }}
      >
        <DialogTitle id={titleId} sx={{ overflowWrap: "anywhere" }}>
          {props.title}
        </DialogTitle>
        <DialogContent
          dividers
          sx={{ display: "grid", gridTemplateColumns: "minmax(0, 1fr)", gap: 2, py: 2.5 }}
        >
          {props.children}
        </DialogContent>
        <FormError error={request.error} fields={props.fields} sx={{ mx: 3, mt: 1.5 }} />
        <DialogActions sx={{ px: 3, py: 1.5 }}>
          <span style={{ flex: 1 }}>{props.aside}</span>
          <Button color="inherit" disabled={request.isPending} onClick={onClose}>
            Cancel
          </Button>
          <Button
            type="submit"
            variant="contained"
            color={props.isDestructive ? "error" : "primary"}
            disabled={!canSubmit}
            loading={request.isPending}
          >
            {props.submitLabel}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}

interface ConfirmDeleteProps {
  name: string;
  remove: () => Promise<unknown>;
  onClose: () => void;
  /** What else goes, and what stays. */
  children: ReactNode;
}

export function ConfirmDelete({ name, remove, onClose, children }: ConfirmDeleteProps) {
  const request = useChange(remove, onClose);
  return (
    <FormDialog
      isDestructive
      title={`Delete ${name}?`}
      submitLabel="Delete"
      request={request}
      onSubmit={request.mutate}
      onClose={onClose}
    >
      <span>{children}</span>
    </FormDialog>
  );
}
