import type { SparseMatrix } from "@chancery/core";
import { didYouMean, inFile, type JsonDocument, quote } from "@chancery/io/internal";
import { checkCovering } from "../check.js";
import { bitTable } from "../common/bits.js";
import { checkNames } from "../common/check.js";
import { membersOf } from "../common/columns.js";
import type {
  CorrelatedCoveringProblem,
  CoverageLaw,
  CoveringProblem,
  PartialCoveringProblem,
  SetCoveringProblem,
} from "../problem.js";
import { type CommonJson, correlatedSchema, partialSchema, setSchema } from "./json-schema.js";
import { byName } from "./sheet.js";

type Path = Parameters<JsonDocument["fail"]>[0];

export function readCoveringJson(document: JsonDocument): CoveringProblem {
  const { kind } = document.content;
  return inFile(document.file, () => {
    const problem = (kind === "set-covering" ? readSet : kind === "partial-covering" ? readPartial : readCorrelated)(
      document,
    );
    checkCovering(problem);
    return problem;
  });
}

/** The positions of the names at a path. */
function resolver(
  document: JsonDocument,
  known: readonly string[],
  noun: string,
): (names: readonly string[], ...path: Path) => number[] {
  checkNames(known, noun);
  const positions = byName(known);
  return (names, ...path) =>
    names.map(
      (name) =>
        positions.get(name) ?? document.fail(path, `names the unknown ${noun} ${quote(name)}`, didYouMean(name, known)),
    );
}

function readCommon(document: JsonDocument, json: CommonJson): Omit<SetCoveringProblem, "kind" | "demand" | "risk"> {
  const names = json.sets.map(({ name }) => name);
  const setsAt = resolver(document, names, "set");
  // Written out by hand, since an entry of probability 0 must keep its place.
  const matrix = (key: string, rows: readonly { sets: string[]; values?: number[] }[]): SparseMatrix => {
    const starts = new Int32Array(rows.length + 1);
    rows.forEach(({ sets, values = sets }, row) => {
      if (values.length !== sets.length) document.fail([key, row], "needs one number for each of its sets");
      starts[row + 1] = starts[row] + sets.length;
    });
    const indices = Int32Array.from(rows.flatMap(({ sets }, row) => setsAt(sets, key, row, "sets")));
    return {
      starts,
      indices,
      values: Float64Array.from(rows.flatMap(({ sets, values }) => values ?? sets.map(() => 1))),
    };
  };
  const rows = json.constraints;
  return {
    ...(json.name !== undefined && { name: json.name }),
    sets: { names, costs: Float64Array.from(json.sets, ({ cost }) => cost) },
    items: json.items.map(({ name }) => name),
    coverage: matrix(
      "items",
      json.items.map(({ sets, probabilities }) => ({ sets, values: probabilities })),
    ),
    ...(rows && {
      constraints: {
        names: rows.map(({ name }) => name),
        matrix: matrix(
          "constraints",
          rows.map(({ sets, coefficients }) => ({ sets, values: coefficients })),
        ),
        lower: Float64Array.from(rows, ({ lower }) => lower ?? -Infinity),
        upper: Float64Array.from(rows, ({ upper }) => upper ?? Infinity),
      },
    }),
  };
}

function readSet(document: JsonDocument): SetCoveringProblem {
  const json = document.validate(setSchema);
  const common = readCommon(document, json);
  const itemsAt = resolver(document, common.items, "item");
  const demand = json.demand.map(({ items = common.items, blockSize, scenarios, weights }, at) => {
    const entriesAt = resolver(document, items, "item");
    const entries = scenarios.map((names, scenario) => entriesAt(names, "demand", at, "scenarios", scenario));
    return {
      items: Int32Array.from(itemsAt(items, "demand", at, "items")),
      ...bitTable(items.length, entries, weights),
      ...(blockSize !== undefined && { blockSize }),
    };
  });
  return { kind: "set-covering", ...common, demand, risk: json.risk };
}

function readPartial(document: JsonDocument): PartialCoveringProblem {
  const json = document.validate(partialSchema);
  const { model, target, risk, scenarios, weights } = json;
  const problem = { kind: "partial-covering", ...readCommon(document, json), model, target, risk } as const;
  if (!scenarios) return weights ? document.fail(["weights"], "needs scenarios") : problem;
  const arcs = byName(json.items.flatMap(({ name, sets }) => sets.map((set) => JSON.stringify([set, name]))));
  const live = scenarios.map((pairs, scenario) =>
    pairs.map(
      (pair, at) =>
        arcs.get(JSON.stringify(pair)) ??
        document.fail(["scenarios", scenario, at], "must be a set and an item that it covers"),
    ),
  );
  return { ...problem, scenarios: bitTable(problem.coverage.values.length, live, weights) };
}

function readCorrelated(document: JsonDocument): CorrelatedCoveringProblem {
  const json = document.validate(correlatedSchema);
  const { coverage, ...common } = readCommon(document, json);
  const typed = (values: readonly number[]): Float64Array => Float64Array.from(values);
  const laws = json.items.map((item, at): CoverageLaw => {
    const sets = membersOf(coverage, at).slice();
    if ((item.risk === undefined) === (json.goal === "cost")) {
      document.fail(
        ["items", at],
        json.goal === "cost" ? "needs a risk" : 'has a risk, which goes with the goal "cost"',
      );
    }
    if (item.model === "mixture")
      return { model: item.model, sets, priors: typed(item.priors), conditional: item.conditional.map(typed) };
    const probabilities = typed(item.probabilities);
    return item.model === "pairwise"
      ? { model: item.model, sets, probabilities, both: item.both.map(typed) }
      : { model: item.model, sets, probabilities };
  });
  return {
    kind: "correlated-covering",
    ...common,
    laws,
    goal: json.goal,
    ...(json.goal === "cost" && { risks: typed(json.items.map(({ risk }) => risk ?? 0)) }),
    ...(json.budget !== undefined && { budget: json.budget }),
  };
}
