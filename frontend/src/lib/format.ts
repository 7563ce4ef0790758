/** Numbers and times as people read them. Nothing small becomes 0, and nothing short of 1 becomes 100 %. */

export const MISSING = "–";
// One notation for everyone: "1.234" must not mean different things on two desks of one room.
const LOCALE = "en-US";
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function isMissing(value: number | null | undefined): value is null | undefined {
  return value == null || !Number.isFinite(value);
}

/** 0.0000213 as "2.1×10⁻⁵", and 0.001 as "10⁻³" when `bare`. */
export function formatScientific(value: number, { bare = false } = {}): string {
  if (value === 0) return "0";
  const [mantissa = "", exponent = ""] = value.toExponential(1).split("e");
  const power = String(Number(exponent))
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS.charAt(Number(digit)));
  return bare && mantissa === "1.0" ? `10${power}` : `${mantissa}×10${power}`;
}

/**
 * A number to at most `decimals` places, with more where it would otherwise read as zero.
 * `padded` keeps trailing zeros, so that a column lines up.
 */
export function formatNumber(
  value: number | null | undefined,
  decimals = 1,
  { padded = false } = {},
): string {
  if (isMissing(value)) return MISSING;
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4) return formatScientific(value);
  if (size < 10 ** (1 - decimals)) {
    return value.toLocaleString(LOCALE, { maximumSignificantDigits: 2 });
  }
  return value.toLocaleString(LOCALE, {
    minimumFractionDigits: padded ? decimals : 0,
    maximumFractionDigits: decimals,
  });
}

/** A probability: per cent from 1 % up, a power of ten below. */
export function formatProbability(probability: number | null | undefined): string {
  if (isMissing(probability)) return MISSING;
  if (probability < 0.01) return formatScientific(probability);
  return probability < 0.9
    ? `${formatNumber(probability * 100)} %`
    : formatReliability(1 - probability);
}

/** Reliability in per cent, given the probability of failure, with as many nines as it has earned. */
export function formatReliability(failureProbability: number | null | undefined): string {
  if (isMissing(failureProbability)) return MISSING;
  if (failureProbability < 1e-7) return "> 99.99999 %";
  if (failureProbability > 0.9999) return "< 0.01 %";
  if (failureProbability > 0.1) return `${formatNumber(100 - failureProbability * 100)} %`;
  const decimals = Math.max(1, 1 - Math.floor(Math.log10(failureProbability * 100) + 1e-9));
  return `${(100 - failureProbability * 100).toFixed(decimals)} %`;
}

/** A share of a whole, which reads 0 % or 100 % only when it is exactly that. */
export function formatShare(part: number, whole: number): string {
  if (whole <= 0) return MISSING;
  if (part > 0 && part / whole < 0.01) return "< 1 %";
  if (part < whole && part / whole > 0.99) return "> 99 %";
  return `${Math.round((100 * part) / whole)} %`;
}

/** To three digits, which is all that an expected cost has: "USD 1.25M". `bare` leaves the currency out. */
export function formatUsd(usd: number | null | undefined, { bare = false } = {}): string {
  if (isMissing(usd)) return MISSING;
  const notation = Math.abs(usd) >= (bare ? 1e4 : 1e6) ? "compact" : "standard";
  return `${bare ? "" : "USD "}${usd.toLocaleString(LOCALE, { notation, maximumSignificantDigits: 3 })}`;
}

export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString(LOCALE)} ${count === 1 ? singular : plural}`;
}

/** "2026-03-01 14:05 UTC". */
export function formatTime(
  time: string | number | null | undefined,
  { seconds = false } = {},
): string {
  if (time == null) return MISSING;
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return MISSING;
  return `${date
    .toISOString()
    .slice(0, seconds ? 19 : 16)
    .replace("T", " ")} UTC`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 1) return "< 1 s";
  if (seconds < 60) return `${Math.floor(seconds)} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 2 * 86_400) return `${Math.floor(seconds / 3600)} h`;
  return `${Math.floor(seconds / 86_400).toLocaleString(LOCALE)} days`;
}

export function formatAge(time: string | number, nowMs: number): string {
  const seconds = (nowMs - new Date(time).getTime()) / 1000;
  if (seconds < -60) return `in ${formatDuration(-seconds)}`;
  return seconds < 10 ? "just now" : `${formatDuration(seconds)} ago`;
}

/** "compressor_station" as "Compressor station". */
export function humanize(name: string): string {
  const words = name.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}
