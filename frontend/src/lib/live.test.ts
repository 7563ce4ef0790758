import { act, renderHook } from "@testing-library/react";
import { afterEach, expect, test, vi } from "vitest";

import { connect, useCutOffSince } from "./live";

afterEach(() => vi.useRealTimers());

test("a link that falls silent is reported, and opened again", () => {
  vi.useFakeTimers();
  const sockets: { onmessage?: (event: { data: string }) => void }[] = [];
  vi.stubGlobal(
    "WebSocket",
    class {
      constructor() {
        sockets.push(this as object);
      }
      close() {}
    },
  );
  const onAlarms = vi.fn();
  const end = connect(onAlarms);
  const { result } = renderHook(useCutOffSince);
  const speak = () => sockets.at(-1)?.onmessage?.({ data: '{"values":{},"alarms_changed":true}' });
  act(speak);
  act(() => void vi.advanceTimersByTime(14_000));
  expect([result.current, sockets.length]).toEqual([undefined, 1]);
  act(() => void vi.advanceTimersByTime(2000));
  expect([typeof result.current, sockets.length]).toEqual(["number", 2]);
  act(speak);
  expect([result.current, onAlarms.mock.calls.length]).toEqual([undefined, 2]);
  end();
});
