const PAGE_WIDTH = 80;

/** Rounded for reading; `--json` and `--out` have every digit. Whole numbers are never rounded. */
export function figure(value: number, digits = 7): string {
  if (Number.isSafeInteger(value)) return String(value);
  return String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** With more digits near 100%, so that only certainty reads as 100%. */
export function percent(share: number, digits = 4): string {
  const nines = share > 0 && share < 1 ? Math.floor(-Math.log10(1 - share)) : 0;
  return `${figure(100 * share, Math.min(15, Math.max(digits, nines + 2)))}%`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A line per row, with the columns aligned. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const line = (row: readonly string[]): string => row.map((cell, i) => cell.padEnd(widths[i])).join("  ");
  return rows.map((row) => `${line(row).trimEnd()}\n`).join("");
}

/** An indented paragraph. */
export function wrap(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S.{0,${PAGE_WIDTH - indent - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line) => `${" ".repeat(indent)}${line}\n`).join("");
}
