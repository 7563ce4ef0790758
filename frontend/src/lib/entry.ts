/** Numbers and units as people type and choose them. */

const UNIT_NAMES = new Map([
  ["degC", "°C"],
  ["degF", "°F"],
  ["ohm.m", "Ω·m"],
  ["ohm.cm", "Ω·cm"],
  ["y", "years"],
]);

/** One of the API's unit symbols, as it is printed. */
export function unitName(symbol: string): string {
  return UNIT_NAMES.get(symbol) ?? symbol.replace(/m2\b/, "m²").replace(/m3\b/, "m³");
}

/** A typed number with either decimal mark. Undefined for anything else, and for "1,234", which is both. */
export function parseNumber(typed: string): number | undefined {
  let text = typed.trim().replace("−", "-");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) return undefined;
  if (/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text)) text = text.replaceAll(",", "");
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text)) return undefined;
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) ? value : undefined;
}

export const NOT_A_NUMBER = "Type a number such as 12.5.";

/** Whether something was typed that is not a number. */
export function isMistyped(typed: string): boolean {
  return typed.trim() !== "" && parseNumber(typed) === undefined;
}
