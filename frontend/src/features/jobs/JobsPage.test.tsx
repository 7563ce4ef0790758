import { screen } from "@testing-library/react";
import { expect, test } from "vitest";

import type { Job } from "@/lib/jobs";
import { mockApi, paged, renderScreen } from "@/testing/render";

import JobsPage from "./JobsPage";

const RUNNING: Job = {
  id: 4,
  kind: "forecast",
  title: "Forecast North",
  state: "running",
  progress: 0.999,
  message: "Segment 999 of 1,000",
  result: {},
  error: "",
  attempts: 1,
  cancel_requested: false,
  created_by: "",
  created_at: "2026-03-01T10:00:00Z",
  started_at: "2026-03-01T10:00:01Z",
  finished_at: null,
};

test("an engineer sees progress and cancels a job", async () => {
  let job = RUNNING;
  mockApi({
    "GET jobs/": () => paged([job]),
    "POST jobs/4/cancel/": () => (job = { ...job, state: "cancelled" }),
  });
  const { user } = renderScreen(<JobsPage />);
  expect(await screen.findByRole("progressbar", { name: "Forecast North" })).toHaveAttribute(
    "aria-valuenow",
    "99",
  );
  await user.click(screen.getByRole("button", { name: "Cancel Forecast North" }));
  expect(await screen.findByText("Cancelled")).toBeVisible();
});

test("a viewer reads why a job failed, and cannot cancel another", async () => {
  mockApi({
    "GET jobs/": paged([
      RUNNING,
      { ...RUNNING, id: 3, state: "failed", error: "The zip file holds no .shp file." },
    ]),
  });
  renderScreen(<JobsPage />, { session: { role: "viewer" } });
  expect(await screen.findByRole("alert")).toHaveTextContent("The zip file holds no .shp file.");
  expect(screen.queryByRole("button", { name: /Cancel/ })).toBeNull();
});
