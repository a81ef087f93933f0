import { checkChoice, checkRisk, type Judge, withinRisk } from "@chancery/core/internal";
import {
  checkBitTable,
  checkChoiceOfSets,
  checkMatrix,
  checkNames,
  checkProbability,
  need,
  PROBABILITY_ROUNDING,
} from "../common/check.js";
import { choiceJudge } from "../common/frame.js";
import type { PartialCoveringProblem, SetChoice } from "../problem.js";
import type { Oracle } from "./oracle.js";

export function checkPartialCovering(problem: PartialCoveringProblem): void {
  const { sets, items, coverage, model, target, scenarios } = problem;
  checkChoiceOfSets(problem);
  checkNames(items, "item");
  checkMatrix(coverage, items, "item", sets.names.length);
  checkRisk(problem.risk);
  checkChoice("the model of partial covering", model ?? null, ["independent", "threshold"]);
  need(
    Number.isInteger(target) && target >= 1 && target <= items.length,
    () => `the target must be a whole number of items from 1 to ${items.length}, not ${target}`,
  );
  items.forEach((item, row) => {
    let total = 0;
    for (let at = coverage.starts[row]; at < coverage.starts[row + 1]; at++) {
      checkProbability(coverage.values[at], sets.names[coverage.indices[at]], item);
      total += coverage.values[at];
    }
    need(
      model === "independent" || total <= 1 + PROBABILITY_ROUNDING,
      () => `the probabilities of item "${item}" add up to ${Number(total.toPrecision(12))}`,
      "In the threshold model they add up to at most 1",
    );
  });
  if (scenarios) checkBitTable(scenarios, coverage.values.length);
}

export function oracleJudge(problem: SetChoice & { readonly risk: number }, oracle: Oracle): Judge {
  return choiceJudge(problem, {
    sense: "min",
    chance: [{ name: "target", risk: problem.risk }],
    violations(x) {
      const violation = oracle(x).violation();
      return withinRisk(violation, problem.risk) ? [violation] : undefined;
    },
  });
}
