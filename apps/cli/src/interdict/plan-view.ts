import type { SolvedResult } from "@chancery/core";
import type { PlanReport } from "@chancery/interdiction";
import { MOST_LINES, omitted } from "../output/summary.js";
import { printable } from "../output/terminal.js";
import { figure, table } from "../output/text.js";

/** What the judge of an interdiction model has added to a result. */
export function reportOf<Reply>(result: SolvedResult): PlanReport<Reply> {
  return result as SolvedResult & PlanReport<Reply>;
}

/** The follower's value before and after, under the name `quantity`, and the arcs. */
export function describePlan(
  { before, after, spent, arcs }: PlanReport<unknown>,
  quantity: string,
  show = figure,
): string {
  const overview = table([
    [quantity, `${show(before)} before, ${show(after)} after`],
    ["Spent", figure(spent)],
  ]);
  const rows = arcs.map(({ id, from, to, cost }) => [id, from, to, figure(cost)]);
  return `${overview}\n${arcs.length > 0 ? listing(["Interdicted arc", "From", "To", "Cost"], rows) : "No arc is interdicted.\n"}`;
}

/** A table that is cut short when it is long. Its cells may hold the user's text. */
export function listing(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return (
    table([header, ...rows.slice(0, MOST_LINES).map((row) => row.map((cell) => printable(cell)))]) +
    omitted(rows.length)
  );
}

export function route(nodes: readonly string[]): string {
  return nodes.length > 0 ? nodes.join(" → ") : "no path";
}
