import "@testing-library/jest-dom/vitest";

import { cleanup, configure } from "@testing-library/react";
import { afterEach } from "vitest";

import { reportConnection } from "@/api/connection";

configure({ asyncUtilTimeout: 10_000 });

// jsdom lays nothing out, so nothing is ever resized.
globalThis.ResizeObserver = class {
  observe() {}
  unobserve() {}
  disconnect() {}
};

// Nor does it draw. ECharts then estimates the width of its labels.
HTMLCanvasElement.prototype.getContext = () => null;

afterEach(() => {
  cleanup();
  reportConnection(true);
});

// It never opens. lib/live.test.ts and the browser tests cover the push.
globalThis.WebSocket = class {
  static OPEN = 1;
  close() {}
} as unknown as typeof WebSocket;
