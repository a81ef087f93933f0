import {
  type LinearProblem,
  OBJECTIVE_ROW,
  type Objective,
  type RandomEntries,
  RIGHT_HAND_SIDE,
  type Rows,
  type Uncertainty,
} from "@chancery/core";
import { quadraticFromProducts, SparseMatrixBuilder } from "@chancery/core/internal";
import { checkLaws } from "@chancery/stats/internal";
import { inFile, quote } from "../messages.js";
import { didYouMean } from "../names/nearest.js";
import type { JsonDocument } from "./document.js";
import { type EntryJson, type LinearJson, linearSchema } from "./linear-schema.js";
import type { Path } from "./outline.js";

/** The position of a name that is used at a path. */
type Lookup = (name: string, ...path: Path) => number;

export function readLinear(document: JsonDocument): LinearProblem {
  const problem = new LinearReader(document, document.validate(linearSchema)).read();
  inFile(document.file, () => checkLaws(problem));
  return problem;
}

class LinearReader {
  private readonly columnOf: Lookup;
  private readonly rowOf: Lookup;

  constructor(
    private readonly document: JsonDocument,
    private readonly json: LinearJson,
  ) {
    this.columnOf = this.lookup("variables", json.variables);
    this.rowOf = this.lookup("rows", json.rows ?? []);
  }

  read(): LinearProblem {
    const { name, sense, variables, chance = [] } = this.json;
    const recourse = Int32Array.from(variables.flatMap((variable, column) => (variable.recourse ? [column] : [])));
    const uncertainty = this.readUncertainty();
    return {
      kind: "linear",
      ...(name !== undefined && { name }),
      sense,
      variables: {
        names: variables.map((variable) => variable.name),
        lower: Float64Array.from(variables, ({ lower = 0 }) => lower ?? -Infinity),
        upper: Float64Array.from(variables, ({ upper }) => upper ?? Infinity),
        integer: Uint8Array.from(variables, ({ integer }) => (integer ? 1 : 0)),
      },
      objective: this.readObjective(),
      rows: this.readRows(),
      chance: chance.map((constraint, at) => ({
        name: constraint.name,
        risk: constraint.risk,
        rows: Int32Array.from(constraint.rows, (row, k) => this.rowOf(row, "chance", at, "rows", k)),
      })),
      ...(uncertainty && { uncertainty }),
      ...(recourse.length > 0 && { recourse: { variables: recourse } }),
    };
  }

  private lookup(key: string, items: readonly { name: string }[]): Lookup {
    const positions = new Map<string, number>();
    for (const [at, { name }] of items.entries()) {
      if (positions.has(name)) this.document.fail([key, at], `repeats the name ${quote(name)}`);
      positions.set(name, at);
    }
    return (name, ...path) =>
      positions.get(name) ??
      this.document.fail(path, `names ${quote(name)}, which is not in ${key}`, didYouMean(name, [...positions.keys()]));
  }

  private readObjective(): Objective {
    const { name = "objective", constant = 0, terms = {}, products = [] } = this.json.objective;
    const linear = new Float64Array(this.json.variables.length);
    for (const [variable, cost] of Object.entries(terms)) linear[this.columnOf(variable, "objective", "terms")] = cost;
    if (products.length === 0) return { name, constant, linear };
    const placed = products.map(([first, second, value], at): [number, number, number] => [
      this.columnOf(first, "objective", "products", at),
      this.columnOf(second, "objective", "products", at),
      value,
    ]);
    return { name, constant, linear, quadratic: quadraticFromProducts(linear.length, placed) };
  }

  private readRows(): Rows {
    const { rows = [] } = this.json;
    const matrix = new SparseMatrixBuilder();
    const rhs = Float64Array.from(rows, (row, at) => {
      for (const [variable, value] of Object.entries(row.terms ?? {})) {
        matrix.add(this.columnOf(variable, "rows", at, "terms"), value);
      }
      matrix.endRow();
      if (row.rhs) return row[row.rhs] ?? this.document.fail(["rows", at, "rhs"], "names a side that the row lacks");
      if (row.lower === undefined && row.upper === undefined) {
        this.document.fail(["rows", at], "needs lower or upper", "Give any number where the right-hand side is random");
      }
      return row.upper ?? row.lower ?? 0;
    });
    return {
      names: rows.map(({ name }) => name),
      matrix: matrix.build(),
      lower: Float64Array.from(rows, ({ lower }) => lower ?? -Infinity),
      upper: Float64Array.from(rows, ({ upper }) => upper ?? Infinity),
      rhs,
    };
  }

  private readUncertainty(): Uncertainty | undefined {
    const { scenarios, laws } = this.json;
    if (scenarios && laws) this.document.fail(["laws"], "cannot stand beside scenarios", "Keep one of the two");
    if (laws) {
      const located = laws.flatMap((law, at) => this.locate(law.entries, ["laws", at, "entries"]));
      let next = 0;
      const blocks = laws.map(({ entries, ...law }) => ({ entries: Int32Array.from(entries, () => next++), law }));
      return { entries: randomEntries(located), laws: blocks };
    }
    if (!scenarios) return undefined;
    const width = scenarios.entries.length;
    const ragged = scenarios.values.findIndex((line) => line.length !== width);
    if (ragged >= 0)
      this.document.fail(["scenarios", "values", ragged], `must have a value for each of ${width} entries`);
    const values = new Float64Array(scenarios.values.length * width);
    for (const [scenario, line] of scenarios.values.entries()) values.set(line, scenario * width);
    const weights = scenarios.weights && Float64Array.from(scenarios.weights);
    return {
      entries: randomEntries(this.locate(scenarios.entries, ["scenarios", "entries"])),
      scenarios: { count: scenarios.values.length, values, ...(weights && { weights }) },
    };
  }

  private locate(entries: readonly EntryJson[], path: Path): [row: number, column: number][] {
    return entries.map(({ row, variable }, at) => {
      if (row === undefined && variable === undefined) this.document.fail([...path, at], "needs a row or a variable");
      return [
        row === undefined ? OBJECTIVE_ROW : this.rowOf(row, ...path, at),
        variable === undefined ? RIGHT_HAND_SIDE : this.columnOf(variable, ...path, at),
      ];
    });
  }
}

function randomEntries(located: readonly (readonly [number, number])[]): RandomEntries {
  return { row: Int32Array.from(located, ([row]) => row), column: Int32Array.from(located, ([, column]) => column) };
}
