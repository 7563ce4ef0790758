import { useSyncExternalStore } from "react";

let lostSince: number | undefined;
const listeners = new Set<() => void>();

export function reportConnection(isUp: boolean) {
  if (isUp === (lostSince === undefined)) return;
  lostSince = isUp ? undefined : Date.now();
  listeners.forEach((listener) => listener());
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** When the server stopped answering, or undefined while it answers. */
export function useConnectionLostSince(): number | undefined {
  return useSyncExternalStore(subscribe, () => lostSince);
}
