import { buildProblem, type LinearProblem, type Quantity, type Relation } from "@chancery/core";
import fc from "fast-check";

/** What the random problems may hold. Everything is allowed unless it is switched off; quadratic costs are opt-in. */
export interface ProblemTraits {
  readonly variables?: "mixed" | "continuous" | "binary";
  /** Every variable has finite bounds. */
  readonly boxed?: boolean;
  readonly rhsOnly?: boolean;
  readonly weights?: boolean;
  readonly severalConstraints?: boolean;
  /** Equality rows among the random ones. */
  readonly equalities?: boolean;
  readonly quadratic?: boolean;
  readonly maxVariables?: number;
  readonly maxScenarios?: number;
}

/** Small problems on small whole numbers, so that ties, duplicates, infeasibility and unboundedness are all common. */
export function smallProblems(traits: ProblemTraits = {}): fc.Arbitrary<LinearProblem> {
  return fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 }))).map((seed) => smallProblem(seed, traits));
}

/** The problem is named after its seed, so that a failing case can be made again. */
export function smallProblem(seed: number, traits: ProblemTraits = {}): LinearProblem {
  const { variables = "mixed", weights = true, severalConstraints = true, maxVariables = 4, maxScenarios = 8 } = traits;
  const dice = new Dice(seed);
  const names = Array.from({ length: dice.between(1, maxVariables) }, (_, column) => `x${column}`);
  const count = dice.between(2, maxScenarios);
  const builder = buildProblem();
  const someIntegers = variables === "mixed" && dice.chance(0.35);
  for (const name of names) {
    if (variables === "binary") builder.variables(name, { upper: 1, integer: true });
    else {
      const integer = someIntegers && dice.chance(0.6);
      const open = (): boolean => !traits.boxed && !integer && dice.chance(0.2);
      const lower = open() ? -Infinity : dice.pick([0, 0, -3]);
      builder.variables(name, { lower, upper: open() ? Infinity : dice.between(1, 7), integer });
    }
  }
  const terms = <Value>(make: () => Value): Record<string, Value> =>
    Object.fromEntries(names.map((name) => [name, make()]));
  const sign = dice.pick([1, -1]);
  builder[sign > 0 ? "minimize" : "maximize"](
    terms(() => dice.between(-5, 5)),
    { constant: dice.pick([0, 0, 7]), products: traits.quadratic ? sumOfSquares(names, sign, dice) : undefined },
  );
  const plain = (): number => dice.between(-1, 3);
  if (dice.chance(0.3)) builder.row("fixed", terms(plain), "<=", dice.between(2, 12));
  if (dice.chance(0.15)) builder.range("ranged", dice.between(-2, 1), terms(plain), dice.between(2, 9));

  const series = (low: number, high: number): number[] => Array.from({ length: count }, () => dice.between(low, high));
  const rows = Array.from({ length: dice.between(1, 3) }, (_, row) => `risky${row}`);
  for (const name of rows) {
    const relation: Relation = traits.equalities !== false && dice.chance(0.06) ? "=" : dice.pick(["<=", ">="]);
    const randomShare = traits.rhsOnly ? 0 : dice.pick([0, 0.6, 1]);
    const coefficients = terms((): Quantity => (dice.chance(randomShare) ? series(-1, 4) : plain()));
    const [low, high] = relation === "<=" ? [0, variables === "binary" ? 2 * names.length : 12] : [-2, 5];
    const fixedRhs = Object.values(coefficients).some(Array.isArray) && dice.chance(0.5);
    builder.row(name, coefficients, relation, fixedRhs ? dice.between(low, high) : series(low, high));
  }
  const risk = (): number => dice.pick([0, 0.15, 0.25, 0.3, 1 / 3, 0.4, 0.5, 0.7]);
  if (severalConstraints && rows.length > 1 && dice.chance(0.3)) {
    builder.chance("first", Math.min(risk(), 0.4), rows.slice(0, 1));
    // Rows may be shared, and one that is left out must hold in every scenario.
    builder.chance("second", Math.min(risk(), 0.4), dice.pick([rows.slice(1), rows.slice(-1), rows]));
  } else builder.chance("joint", risk());
  if (weights && dice.chance(0.35)) builder.weights([1, ...series(0, 4).slice(1)]);
  return { ...builder.build(), name: `seed ${seed}` };
}

function sumOfSquares(names: readonly string[], sign: number, dice: Dice): [string, string, number][] {
  return Array.from({ length: dice.between(1, names.length + 1) }, () => names.map(() => dice.between(-1, 2))).flatMap(
    (form) =>
      names.flatMap((a, i) => names.map((b, j): [string, string, number] => [a, b, (sign * form[i] * form[j]) / 2])),
  );
}

/** Seeded choices for test data. */
export class Dice {
  constructor(private state: number) {}

  uniform(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + Math.floor(this.uniform() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  pick<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.between(0, choices.length - 1)];
  }
}
