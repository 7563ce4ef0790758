import { render, screen, waitFor } from "@testing-library/react";
import { userEvent } from "@testing-library/user-event";
import { MemoryRouter } from "react-router";
import { expect, test } from "vitest";

import { ENGINEER, failure, mockApi, paged, renderScreen } from "@/testing/render";

import { App } from "./App";
import { PipelineTree } from "./PipelineTree";

const ANONYMOUS = failure(401, "not_authenticated", "Sign in.");

function start(routes: Parameters<typeof mockApi>[0]) {
  const requests = mockApi({ "GET session/": ENGINEER, "GET jobs/": paged([]), ...routes });
  render(
    <MemoryRouter initialEntries={["/jobs"]}>
      <App />
    </MemoryRouter>,
  );
  return { requests, user: userEvent.setup() };
}

test("sign-in names a wrong password, sends the CSRF token, and ends on the screen asked for", async () => {
  document.cookie = "csrftoken=abc123";
  const { requests, user } = start({
    "GET session/": ANONYMOUS,
    "POST session/": async (request: Request) =>
      (await request.text()).includes('"secret"')
        ? ENGINEER
        : failure(401, "authentication_failed", "The password is wrong."),
  });
  await user.type(await screen.findByRole("textbox", { name: "User name" }), "engineer");
  await user.type(screen.getByLabelText("Password"), "secre{Enter}");
  expect(await screen.findByRole("alert")).toHaveTextContent("The password is wrong.");
  await user.type(screen.getByLabelText("Password"), "t{Enter}");
  expect(await screen.findByRole("heading", { name: "Jobs" })).toBeVisible();
  expect(requests.find(({ method }) => method === "POST")?.headers.get("X-CSRFToken")).toBe(
    "abc123",
  );
});

test("a session that has expired leads to sign-in", async () => {
  start({ "GET jobs/": ANONYMOUS });
  expect(await screen.findByRole("heading", { name: "Sign in" })).toBeVisible();
});

test("a lost connection is said once, and clears by itself", async () => {
  let isDown = true;
  start({
    "GET jobs/": () => (isDown ? Promise.reject(new TypeError("Failed to fetch")) : paged([])),
  });
  expect(await screen.findAllByText("Connection lost")).toHaveLength(1);
  isDown = false;
  await waitFor(() => expect(screen.queryByText("Connection lost")).toBeNull());
});

test("the choice of units is saved on the user", async () => {
  const { requests, user } = start({ "PATCH session/": { ...ENGINEER, unit_system: "us" } });
  await user.click(await screen.findByRole("button", { name: "Account: engineer" }));
  await user.click(screen.getByRole("button", { name: "US" }));
  expect(await screen.findByRole("button", { name: "US", pressed: true })).toBeVisible();
  expect(await requests.find(({ method }) => method === "PATCH")?.json()).toEqual({
    unit_system: "us",
  });
});

test("the tree pages and searches a large network on the server", async () => {
  const line = (id: number) => ({ id, network: 1, name: `Line ${id}`, length_m: 1000 });
  mockApi({
    "GET networks/": paged([{ id: 1, name: "National", pipeline_count: 33_000, length_m: 33e6 }]),
    "GET pipelines/": ({ url }: Request) => {
      const query = new URL(url).searchParams;
      return query.get("search") === "31999"
        ? paged([line(31_999)])
        : paged([line(Number(query.get("offset")) + 1)], 33_000);
    },
  });
  const { user } = renderScreen(<PipelineTree />);
  await user.click(await screen.findByRole("button", { name: /Show more/ }));
  expect(await screen.findByRole("button", { name: /Line 51/ })).toBeVisible();
  await user.type(screen.getByRole("searchbox"), "31999");
  await user.click(await screen.findByRole("button", { name: /Line 31999/ }));
  expect(screen.getByTestId("address")).toHaveTextContent("/?network=1&pipeline=31999");
});
