/** `cc-iis`: the set-cover samples and the vaccine file of Canessa, Gallego, Ntaimo and Pagnoncelli (2019). */
import { buildProblem, type LinearProblem } from "@chancery/core";
import { matrixRow } from "@chancery/core/internal";
import { parseLp } from "@chancery/io";
import { type DataFolder, NumberReader } from "./folder.js";

/** An OR-Library matrix, and a sample such as `scp41-N1000-seed1` of the rows that need cover. */
export function readSetCover(data: DataFolder, sample: string, risk: number): LinearProblem {
  const file = `orlib-scp/${sample.split("-")[0]}.txt`;
  const reader = new NumberReader(data.text(file), file);
  const [rowCount, columnCount] = reader.take(2);
  const costs = Array.from(reader.take(columnCount), (cost, column) => [`x${column + 1}`, cost] as const);
  const lines = data.text(`cc-iis/${sample}.txt`).trim().split(/\s+/);
  const builder = buildProblem()
    .variables(
      costs.map(([name]) => name),
      { upper: 1, integer: true },
    )
    .minimize(Object.fromEntries(costs));
  for (let row = 0; row < rowCount; row++) {
    const terms = Object.fromEntries(Array.from(reader.take(reader.take(1)[0]), (column) => [`x${column}`, 1]));
    const demands = lines.map((line) => Number(line[row]));
    builder.row(`cover${row + 1}`, terms, ">=", demands);
  }
  return builder.chance("cover", risk).build();
}

/** A big-M model such as `vac100a`, with its choose-one rows `c…` kept and its rows `sc…` read as scenarios. */
export function readVaccine(data: DataFolder, name: string, risk: number): LinearProblem {
  const { variables, objective, rows } = parseLp(data.text(`cc-iis/${name}.lp`));
  const policies = variables.names.filter((variable) => variable.startsWith("x"));
  const termsOf = (row: number): Record<string, number> => {
    const { indices, values } = matrixRow(rows.matrix, row);
    return Object.fromEntries(Array.from(indices, (column, k) => [variables.names[column], values[k]]));
  };
  const builder = buildProblem()
    .variables(policies, { upper: 1, integer: true })
    .minimize(
      Object.fromEntries(policies.map((policy) => [policy, objective.linear[variables.names.indexOf(policy)]])),
    );
  for (const [row, rowName] of rows.names.entries()) {
    if (/^c\d/.test(rowName)) builder.row(rowName, termsOf(row), "=", 1);
  }
  const scenarios = rows.names.flatMap((rowName, row) => (rowName.startsWith("sc") ? [termsOf(row)] : []));
  const spread = Object.fromEntries(policies.map((policy) => [policy, scenarios.map((terms) => terms[policy] ?? 0)]));
  return builder.row("reproduction", spread, "<=", 1).chance("epidemic", risk).build();
}
