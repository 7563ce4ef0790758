import ErrorOutlineOutlined from "@mui/icons-material/ErrorOutlineOutlined";
import Box from "@mui/material/Box";
import Button from "@mui/material/Button";
import CircularProgress from "@mui/material/CircularProgress";
import Typography from "@mui/material/Typography";
import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";

import { errorMessage } from "@/api/client";

const CENTRED = {
  display: "flex",
  flexDirection: "column",
  alignItems: "center",
  justifyContent: "center",
  flex: "1 1 auto",
  gap: 1,
  minHeight: "100%",
  p: 2.5,
  textAlign: "center",
} as const;

interface EmptyStateProps {
  title: string;
  icon?: ReactNode;
  children?: ReactNode;
  action?: ReactNode;
}

export function EmptyState({ title, icon, children, action }: EmptyStateProps) {
  return (
    <Box sx={CENTRED}>
      {icon && (
        <Box sx={{ display: "flex", color: "text.secondary", "& svg": { fontSize: "2rem" } }}>
          {icon}
        </Box>
      )}
      <Typography sx={{ fontWeight: 600 }}>{title}</Typography>
      {children && (
        <Typography variant="body2" color="textSecondary" sx={{ maxWidth: "28rem" }}>
          {children}
        </Typography>
      )}
      {action && <Box sx={{ mt: 1 }}>{action}</Box>}
    </Box>
  );
}

export function LoadingState({ label = "Loading" }: { label?: string }) {
  return (
    <Box sx={CENTRED}>
      <CircularProgress size={22} aria-label={label} sx={{ color: "text.secondary" }} />
    </Box>
  );
}

interface ErrorStateProps {
  error: unknown;
  title?: string;
  onRetry?: () => void;
}

export function ErrorState({
  error,
  title = "This could not be loaded",
  onRetry,
}: ErrorStateProps) {
  return (
    <Box role="alert" sx={{ ...CENTRED, p: 0 }}>
      <EmptyState
        icon={<ErrorOutlineOutlined />}
        title={title}
        action={
          onRetry && (
            <Button variant="outlined" size="small" onClick={onRetry}>
              Try again
            </Button>
          )
        }
      >
        {errorMessage(error)}
      </EmptyState>
    </Box>
  );
}

interface QueryStateProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** Loading, then the data or the error. Data stays up when a refresh fails: the shell says so. */
export function QueryState<Data>({ query, children }: QueryStateProps<Data>) {
  if (query.data !== undefined) return children(query.data);
  if (query.isError) return <ErrorState error={query.error} onRetry={() => void query.refetch()} />;
  return <LoadingState />;
}
