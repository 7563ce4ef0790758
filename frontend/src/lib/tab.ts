import { useSearchParams } from "react-router";

/** One value kept in the URL beside the selection. */
export function useUrlValue(key: string) {
  const [params, setParams] = useSearchParams();
  const set = (value: string | undefined) =>
    setParams(
      (current) => {
        const next = new URLSearchParams(current);
        if (value === undefined) next.delete(key);
        else next.set(key, value);
        return next;
      },
      { replace: true },
    );
  return [params.get(key) ?? undefined, set] as const;
}

/** A screen's open tab, kept in the URL beside the selection. The first is the default. */
export function useTab<Name extends string>(names: readonly [Name, ...Name[]]) {
  const [chosen, setTab] = useUrlValue("tab");
  return [names.find((name) => name === chosen) ?? names[0], setTab] as const;
}
