import Button from "@mui/material/Button";
import Box from "@mui/material/Box";
import { Component, type ReactNode } from "react";

import { errorMessage } from "@/api/client";

import { EmptyState } from "./States";

interface Props {
  children: ReactNode;
  /** When it changes, a part that has failed is tried again. */
  retryKey?: number;
}

/** Keeps a fault in one part of the page from blanking the rest. */
export class ErrorBoundary extends Component<Props, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { message: errorMessage(error) };
  }

  override componentDidUpdate({ retryKey }: Props) {
    if (retryKey !== this.props.retryKey) this.setState({ message: undefined });
  }

  override render() {
    if (this.state.message === undefined) return this.props.children;
    return (
      <Box role="alert" sx={{ height: "100%" }}>
        <EmptyState
          title="This part of the page stopped working"
          action={
            <Button variant="outlined" onClick={() => location.reload()}>
              Reload the page
            </Button>
          }
        >
          {this.state.message}
        </EmptyState>
      </Box>
    );
  }
}
