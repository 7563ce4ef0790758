import { useSearchParams } from "react-router";

/** A screen's open tab, kept in the URL beside the selection. The first is the default. */
export function useTab<Name extends string>(names: readonly [Name, ...Name[]]) {
  const [params, setParams] = useSearchParams();
  const tab = names.find((name) => name === params.get("tab")) ?? names[0];
  const setTab = (name: Name) =>
    setParams((current) => ({ ...Object.fromEntries(current), tab: name }), { replace: true });
  return [tab, setTab] as const;
}
