import { useState } from "react";

import { parseNumber } from "./entry";
import { useUnits } from "./units";

/**
 * A number that is typed in the user's unit. `value` is in the API's `unit`, and `field` goes to a
 * `NumberField`. Left untouched it gives back `initial` exactly, which the shown text only rounds.
 */
export function useQuantityEntry(
  unit: string,
  initial?: number | null,
  { isDifference = false } = {},
) {
  const units = useUnits();
  const [typed, setTyped] = useState<string>();
  // A difference of 1 °C is one of 1.8 °F, not of 33.8.
  const zero = isDifference ? units.toDisplay(0, unit) : 0;
  const shown =
    initial == null ? "" : String(Number((units.toDisplay(initial, unit) - zero).toPrecision(7)));
  const number = parseNumber(typed ?? "");
  const converted = number === undefined ? undefined : units.fromDisplay(number + zero, unit);
  return {
    value: typed === undefined ? (initial ?? undefined) : converted,
    isChanged: typed !== undefined,
    field: { value: typed ?? shown, onChange: setTyped, unit: units.label(unit) },
  };
}
