import type { SolvedResult } from "@chancery/core";
import type { ReliabilityReply } from "@chancery/interdiction/reliability";
import { percent } from "../output/text.js";
import { describePlan, listing, reportOf, route } from "./plan-view.js";

export function describeReliability(result: SolvedResult): string {
  const report = reportOf<ReliabilityReply>(result);
  const rows = report.reply.paths
    .toSorted((a, b) => b.probability * b.reliability - a.probability * a.reliability)
    .map(({ origin, destination, probability, reliability, nodes }) => [
      percent(probability),
      percent(reliability),
      nodes.length > 0 ? route(nodes) : `no path from ${origin} to ${destination}`,
    ]);
  return `${describePlan(report, "Undetected", percent)}\n${listing(["Probability", "Undetected", "The evader's path"], rows)}`;
}
