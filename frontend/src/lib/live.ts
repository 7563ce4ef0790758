/** The one WebSocket of a page: it brings new values and word of alarms, and reconnects by itself. */
import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useSyncExternalStore } from "react";

import type { Schemas } from "@/api/client";

type Tag = Schemas["Tag"];
type Values = Record<number, Tag["latest"]>;

// The server sends something every 5 s. A link that died without a word shows only by silence.
const SILENCE_MS = 15_000;
const LONGEST_WAIT_MS = 10_000;

let values: Values = {};
let cutOffSince: number | undefined;
let socket: WebSocket | undefined;
const watched = new Set<number[]>();
const listeners = new Set<() => void>();

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

function tellWatched() {
  const tags = new Set([...watched].flat());
  values = Object.fromEntries(Object.entries(values).filter(([id]) => tags.has(Number(id))));
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ tags: [...tags] }));
}

/** Gives the function that ends it. */
export function connect(onAlarms: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  let waitMs = 500;
  const after = (ms: number, step: () => void) => {
    clearTimeout(timer);
    timer = setTimeout(step, ms);
  };
  const close = () => {
    clearTimeout(timer);
    if (socket) socket.onclose = socket.onmessage = null;
    socket?.close();
    socket = undefined;
    values = {};
  };
  const retry = () => {
    close();
    cutOffSince ??= Date.now();
    listeners.forEach((listener) => listener());
    // At random, so that a whole control room does not return in the same instant.
    after(waitMs * (0.5 + Math.random() / 2), open);
    waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS);
  };
  const open = () => {
    socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/api/v1/live/`);
    socket.onopen = tellWatched;
    socket.onclose = retry;
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const news = JSON.parse(data) as { values: Values; alarms_changed: boolean };
      after(SILENCE_MS, retry);
      [waitMs, cutOffSince] = [500, undefined];
      if (Object.keys(news.values).length > 0) values = { ...values, ...news.values };
      listeners.forEach((listener) => listener());
      if (news.alarms_changed) onAlarms();
    };
    after(SILENCE_MS, retry);
  };
  open();
  return () => {
    close();
    cutOffSince = undefined;
  };
}

/** For the shell alone. */
export function useLiveConnection() {
  const queryClient = useQueryClient();
  useEffect(
    // A flood must not keep cancelling the request that would show it.
    () =>
      connect(
        () =>
          void queryClient.invalidateQueries({ queryKey: ["alarms"] }, { cancelRefetch: false }),
      ),
    [queryClient],
  );
}

export function useCutOffSince(): number | undefined {
  return useSyncExternalStore(subscribe, () => cutOffSince);
}

/** The tags, each with whichever is newer of its own latest value and the one that was pushed. */
export function usePushed(tags: Tag[]): Tag[] {
  const key = JSON.stringify(tags.map(({ id }) => id));
  useEffect(() => {
    const ids = JSON.parse(key) as number[];
    watched.add(ids);
    tellWatched();
    return () => {
      watched.delete(ids);
      tellWatched();
    };
  }, [key]);
  const pushed = useSyncExternalStore(subscribe, () => values);
  return tags.map((tag) => {
    const latest = pushed[tag.id];
    const isNewer =
      latest && (!tag.latest || Date.parse(latest.time) > Date.parse(tag.latest.time));
    return isNewer ? { ...tag, latest } : tag;
  });
}
