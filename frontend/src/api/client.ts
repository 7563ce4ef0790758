import createClient from "openapi-fetch";

import { reportConnection } from "./connection";
import type { components, paths } from "./schema";

export type Schemas = components["schemas"];

const UNREACHABLE_STATUSES = [0, 502, 503, 504];
const READ_TIMEOUT_MS = 30_000;

/** Every failed request. `status` is 0 when no answer came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly fields: Record<string, string[]> = {},
  ) {
    super(message);
  }

  get isConnectionFault(): boolean {
    return UNREACHABLE_STATUSES.includes(this.status);
  }
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The server's complaint about one field of a form, if it has one. */
export function fieldError(error: unknown, field: string): string | undefined {
  return error instanceof ApiError ? error.fields[field]?.join(" ") : undefined;
}

export function csrfToken(): string {
  return /(?:^|;\s*)csrftoken=([^;]*)/.exec(document.cookie)?.[1] ?? "";
}

async function send(request: Request): Promise<Response> {
  const isRead = request.method === "GET";
  if (!isRead) request.headers.set("X-CSRFToken", csrfToken());
  try {
    // A server that hangs must not leave old values on screen as if they were live.
    const signal = isRead
      ? AbortSignal.any([request.signal, AbortSignal.timeout(READ_TIMEOUT_MS)])
      : request.signal;
    const response = await fetch(request, { signal });
    reportConnection(!UNREACHABLE_STATUSES.includes(response.status));
    return response;
  } catch (error) {
    if (request.signal.aborted) throw error;
    reportConnection(false);
    throw new ApiError(0, "unreachable", "The server cannot be reached.");
  }
}

/** Says what an edit's fields held when they were read, so that the server can refuse to overwrite another's. */
export function ifUnchanged(seen: object | undefined, changes: object): Record<string, string> {
  if (!seen) return {};
  const sent = new Map<string, unknown>(Object.entries(changes));
  const fields = Object.entries(seen).filter(([name]) => sent.get(name) !== undefined);
  return { "If-Unchanged": encodeURIComponent(JSON.stringify(Object.fromEntries(fields))) };
}

export const api = createClient<paths>({ baseUrl: location.origin, fetch: send });

/** The data of a call to `api`, or an `ApiError`: `unwrap(api.GET("/api/v1/jobs/", { signal }))`. */
export async function unwrap<Data>(
  call: Promise<{ data?: Data; error?: unknown; response: Response }>,
): Promise<Data> {
  const { data, error, response } = await call;
  if (response.ok) return data as Data;
  const detail = (error as Partial<Schemas["Error"]> | undefined)?.error;
  throw new ApiError(
    response.status,
    detail?.code ?? "unexpected",
    detail?.message ?? `The server answered with status ${response.status}.`,
    detail?.fields,
  );
}
