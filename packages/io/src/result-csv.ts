import { isSolved, type Result } from "@chancery/core";
import Papa from "papaparse";

type Line = [section: string, name: string, value: string | number | null | undefined];

const SUMMARY = ["status", "limit", "objective", "bound", "gap", "method", "backend", "seconds"] as const;

/** A result as a table with the columns `section`, `name` and `value`. No name can act as a formula in a spreadsheet. */
export function formatResultCsv(result: Result): string {
  const recourse = Object.entries((isSolved(result) && result.recourse) || {});
  const lines: Line[] = [
    ["section", "name", "value"],
    ...SUMMARY.map((key): Line => ["result", key, result[key]]),
    ...result.chance.flatMap(({ name, risk, violation }): Line[] => [
      ["risk", name, risk],
      ["violation", name, violation],
    ]),
    ...Object.entries(result.values ?? {}).map(([name, value]): Line => ["variable", name, value]),
    ...recourse.flatMap(([name, values]) => values.map((value, at): Line => [`scenario ${at + 1}`, name, value])),
  ];
  const safe = lines.map((line) => line.map((cell) => (typeof cell === "string" ? asText(cell) : cell)));
  return `${Papa.unparse(safe, { newline: "\n" })}\n`;
}

/** An apostrophe marks a cell as text. A spreadsheet may also start a cell after a semicolon, a tab or a line break. */
function asText(cell: string): string {
  return cell.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@])/g, "$1'");
}
