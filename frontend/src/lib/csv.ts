/** With a byte order mark, for Excel. Text never becomes a formula. */
export function toCsv(rows: unknown[][]): string {
  const cell = (value: unknown) => {
    if (typeof value !== "string") return value == null ? "" : quoted(JSON.stringify(value));
    return quoted(/^[=+\-@\t\r]/.test(value) && !/^-[\d.,]+$/.test(value) ? `'${value}` : value);
  };
  return `\uFEFF${rows.map((row) => row.map(cell).join(",")).join("\r\n")}\r\n`;
}

function quoted(text: string): string {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A header and rows. A nested field is named by its path. */
export function recordsAsRows(records: unknown[]): unknown[][] {
  const fields = (value: unknown, path: string): [string, unknown][] =>
    value !== null && typeof value === "object" && !Array.isArray(value)
      ? Object.entries(value).flatMap(([name, each]) =>
          fields(each, path ? `${path}.${name}` : name),
        )
      : [[path, value]];
  const flat = records.map((record) => new Map(fields(record, "")));
  const names = [...new Set(flat.flatMap((record) => [...record.keys()]))];
  return [names, ...flat.map((record) => names.map((name) => record.get(name)))];
}
