import { buildProblem, type LinearProblem } from "@chancery/core";
import { type Program, startClock, withMergedScenarios } from "@chancery/core/internal";
import { compileFor, LinearRun, ScenarioLp } from "@chancery/scenario-lp/internal";
import { Dice, highs } from "@chancery/test-kit";

/** A packing or covering problem with more scenarios than brute force can take, so that trees have real depth. */
export function mediumProblem(seed: number, scenarios = 30, variables = 5): LinearProblem {
  const dice = new Dice(seed);
  const covering = dice.chance(0.5);
  const names = Array.from({ length: variables }, (_, column) => `x${column}`);
  const terms = <Value>(make: () => Value) => Object.fromEntries(names.map((name) => [name, make()]));
  const series = (mean: number) => Array.from({ length: scenarios }, () => mean * (0.5 + dice.uniform()));
  const builder = buildProblem();
  const integers = dice.chance(0.3) ? 2 : 0;
  for (const [column, name] of names.entries()) builder.variables(name, { upper: 3, integer: column < integers });
  builder[covering ? "minimize" : "maximize"](terms(() => dice.between(3, 9)));
  for (const row of ["a", "b", "c"]) {
    const coefficients = terms(() => (row === "c" ? dice.between(1, 6) : series(dice.between(1, 6))));
    builder.row(row, coefficients, covering ? ">=" : "<=", row === "a" ? 3 * variables : series(3 * variables));
  }
  if (dice.chance(0.3)) builder.chance("first", 0.1, ["a"]).chance("rest", 0.2, ["b", "c"]);
  else builder.chance("joint", 0.2);
  if (dice.chance(0.3)) builder.weights(series(1));
  return builder.build();
}

export function openRun(problem: LinearProblem): LinearRun {
  const options = { backend: highs };
  return new LinearRun("test", withMergedScenarios(compileFor(problem, options)), options, startClock(options));
}

/** Extreme points of the feasible set: optima of the cost and of random forms, for random ways of giving up scenarios. */
export function extremePoints(run: LinearRun, dice: Dice, count: number): Float64Array[] {
  const { program } = run;
  const lp = new ScenarioLp(run);
  const points: Float64Array[] = [];
  for (let k = 0; k < count; k++) {
    for (const rows of lp.blocks) rows.dropOnly(randomDropSet(rows.block, dice));
    lp.master.model.setCosts(k % 3 === 0 ? program.cost : program.cost.map(() => dice.between(-3, 3)));
    const solution = lp.solve({ gap: 0 });
    const point = solution.status === "optimal" ? run.judge.check(solution.x) : undefined;
    if (point) points.push(point.x);
  }
  lp.close();
  return points;
}

function randomDropSet({ mass, budget, scenarioCount }: Program["blocks"][number], dice: Dice): Uint8Array {
  const marks = new Uint8Array(scenarioCount);
  for (let tries = 0, left = budget; tries < 3 * scenarioCount; tries++) {
    const scenario = dice.between(0, scenarioCount - 1);
    if (marks[scenario] || mass[scenario] > left) continue;
    marks[scenario] = 1;
    left -= mass[scenario];
  }
  return marks;
}
