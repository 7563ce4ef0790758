import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { render } from "@testing-library/react";
import { userEvent } from "@testing-library/user-event";
import type { ReactNode } from "react";
import { MemoryRouter, useLocation } from "react-router";
import { vi } from "vitest";

import { SessionContext, type Session } from "@/lib/session";

export const ENGINEER: Session = {
  username: "engineer",
  role: "engineer",
  unit_system: "metric",
  basemap_tile_url: null,
  version: "0.0.0",
};

export function paged<Row>(results: Row[], count = results.length) {
  return { count, next: count > results.length ? "more" : null, previous: null, results };
}

export function failure(status: number, code: string, message: string): Response {
  return Response.json({ error: { code, message } }, { status });
}

type Handler = (request: Request) => unknown;

/** Answers routes such as "GET jobs/" with a body, or with a function that gives a body or a Response. */
export function mockApi(routes: Record<string, object | Handler>): Request[] {
  const requests: Request[] = [];
  vi.stubGlobal("fetch", async (request: Request) => {
    requests.push(request.clone());
    const route = `${request.method} ${new URL(request.url).pathname.replace("/api/v1/", "")}`;
    const handler = routes[route] ?? failure(404, "not_found", `No mock for ${route}.`);
    const answer: unknown =
      typeof handler === "function" ? await (handler as Handler)(request) : handler;
    return answer instanceof Response ? answer.clone() : Response.json(answer);
  });
  return requests;
}

function Address() {
  const { pathname, search } = useLocation();
  return <span data-testid="address">{pathname + search}</span>;
}

/** Renders as a signed-in user. The element with the test id "address" holds the current URL. */
export function renderScreen(
  ui: ReactNode,
  { url = "/", session = {} }: { url?: string; session?: Partial<Session> } = {},
) {
  const queryClient = new QueryClient({ defaultOptions: { queries: { retry: false } } });
  const view = render(
    <QueryClientProvider client={queryClient}>
      <SessionContext value={{ ...ENGINEER, ...session }}>
        <MemoryRouter initialEntries={[url]}>
          {ui}
          <Address />
        </MemoryRouter>
      </SessionContext>
    </QueryClientProvider>,
  );
  return { ...view, queryClient, user: userEvent.setup() };
}
