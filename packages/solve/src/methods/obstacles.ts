/** Tests for `Method.obstacle` that families share. Each answer completes the sentence "It …". */
import { type LinearProblem, RIGHT_HAND_SIDE } from "@chancery/core";

/** For methods that work on a table of scenarios, and on decisions that are all made beforehand. */
export function needsOneStageScenarios({ uncertainty, recourse }: LinearProblem): string | undefined {
  if (uncertainty?.laws) return "needs scenarios, and the problem gives laws";
  if (recourse?.variables.length) return "cannot take recourse variables";
  return undefined;
}

export function needsRandomRhsOnly({ uncertainty, chance, rows }: LinearProblem): string | undefined {
  const mayFail = new Set(chance.flatMap((constraint) => (constraint.risk > 0 ? [...constraint.rows] : [])));
  const { entries } = uncertainty ?? {};
  const row = entries?.row.find(
    (entryRow, entry) => entries.column[entry] !== RIGHT_HAND_SIDE && mayFail.has(entryRow),
  );
  if (row === undefined) return undefined;
  return `needs only right-hand sides to be random, and row "${rows.names[row]}" has a random coefficient`;
}

export function needsContinuousVariables({ variables }: LinearProblem): string | undefined {
  const column = variables.integer.indexOf(1);
  return column < 0 ? undefined : `needs continuous variables, and "${variables.names[column]}" is integer`;
}
