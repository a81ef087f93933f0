import type { PathProblem, PathReply } from "@chancery/interdiction/path";
import type { Describe } from "../output/summary.js";
import { figure, percent } from "../output/text.js";
import { describePlan, listing, reportOf, route } from "./plan-view.js";

export function describePath({ threshold, scenarios }: PathProblem): Describe {
  return (result) => {
    const report = reportOf<PathReply>(result);
    const plan =
      threshold === undefined
        ? describePlan(report, scenarios ? "Expected length" : "Shortest path")
        : describePlan(report, `Length at least ${figure(threshold)}`, percent);
    const rows = report.reply.paths.map(({ probability, length, nodes }) => [
      percent(probability),
      length === null ? "" : figure(length),
      route(nodes),
    ]);
    return `${plan}\n${listing(["Probability", scenarios ? "Mean length" : "Length", "The follower's path"], rows)}`;
  };
}
