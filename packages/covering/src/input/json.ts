import { InputError } from "@chancery/core";
import { matrixRow } from "@chancery/core/internal";
import type { ReadOptions, Source } from "@chancery/io";
import { formatAnyProblemJson, type JsonKind, parseProblem } from "@chancery/io/internal";
import { hasBit } from "../common/bits.js";
import { positions } from "../common/frame.js";
import type { BitTable, CoveringProblem } from "../problem.js";

/** One form serves the three kinds. */
export const coveringJson: JsonKind<CoveringProblem> = {
  read: async (document) => (await import("./read-json.js")).readCoveringJson(document),
  write,
};

/** Reads a covering problem of any of the three kinds from problem JSON. */
export async function parseCoveringJson(source: Source, options: ReadOptions = {}): Promise<CoveringProblem> {
  const kinds = ["set-covering", "partial-covering", "correlated-covering"].map(
    (kind) => [kind, async () => coveringJson] as const,
  );
  const problem = await parseProblem(source, options, new Map(kinds));
  if (problem.kind !== "linear") return problem;
  throw new InputError("this is a linear model, not a covering problem", {
    file: options.file,
    remedy: "Give it to solve",
  });
}

/** A whole covering problem as problem JSON. */
export function formatCoveringJson(problem: CoveringProblem): string {
  return formatAnyProblemJson(problem, coveringJson);
}

function write(problem: CoveringProblem): object {
  const { name, sets, items, constraints } = problem;
  const setNames = (indices: ArrayLike<number>): string[] => Array.from(indices, (set) => sets.names[set]);
  const finite = (side: number): number | undefined => (Number.isFinite(side) ? side : undefined);
  const common = {
    name,
    sets: sets.names.map((name, set) => ({ name, cost: sets.costs[set] })),
    constraints: constraints?.names.map((name, row) => {
      const { indices, values } = matrixRow(constraints.matrix, row);
      return {
        name,
        sets: setNames(indices),
        coefficients: values,
        lower: finite(constraints.lower[row]),
        upper: finite(constraints.upper[row]),
      };
    }),
  };
  if (problem.kind === "correlated-covering") {
    const { goal, budget, laws, risks } = problem;
    return {
      ...common,
      goal,
      budget,
      items: laws.map((law, item) => ({ name: items[item], risk: risks?.[item], ...law, sets: setNames(law.sets) })),
    };
  }
  const rows = items.map((name, item) => {
    const { indices, values } = matrixRow(problem.coverage, item);
    return { name, sets: setNames(indices), probabilities: problem.kind === "partial-covering" ? values : undefined };
  });
  if (problem.kind === "partial-covering") {
    const { model, target, risk, scenarios } = problem;
    const arcs = rows.flatMap(({ name, sets }) => sets.map((set) => [set, name]));
    return { ...common, items: rows, model, target, risk, ...(scenarios && listed(scenarios, arcs)) };
  }
  const demand = problem.demand.map((table) => {
    const names = Array.from(table.items, (item) => items[item]);
    return { items: names, blockSize: table.blockSize, ...listed(table, names) };
  });
  return { ...common, items: rows, risk: problem.risk, demand };
}

/** Each scenario as the labels of its entries. */
function listed(table: BitTable, labels: readonly unknown[]): object {
  const scenarios = positions(table.count).map((scenario) =>
    labels.filter((_, entry) => hasBit(table, scenario, entry)),
  );
  return { scenarios, weights: table.weights };
}
