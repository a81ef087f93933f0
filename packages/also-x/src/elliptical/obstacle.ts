import type { LinearProblem } from "@chancery/core";

/** Why the closed form does not apply to a problem with laws. The answer completes the sentence "It …". */
export function ellipticalObstacle({ uncertainty, chance, rows, recourse }: LinearProblem): string | undefined {
  if (!uncertainty?.laws) return "needs laws, and the problem gives none";
  if (recourse?.variables.length) return "cannot take recourse variables";
  const other = uncertainty.laws.find(({ law }) => law.family !== "normal" && law.family !== "multinormal");
  if (other) return `needs normal laws, and one is ${other.law.family}`;
  if (chance.length !== 1 || chance[0].rows.length !== 1) return "needs one chance constraint of one row";
  const [row] = chance[0].rows;
  if (uncertainty.entries.row.some((member) => member !== row)) return "needs every random entry in the chance row";
  if (Number.isFinite(rows.lower[row]) === Number.isFinite(rows.upper[row])) return "needs a row with exactly one side";
  return chance[0].risk === 0 ? "needs a risk above 0" : undefined;
}
