/** `cc-packing-song`: the packing instances of Song, Luedtke and Küçükyavuz (2014), as three JSON arrays in a row. */
import { InputError, type LinearProblem, type Scenarios } from "@chancery/core";
import type { KnapsackBase } from "@chancery/generators";
import { knapsackProblem } from "@chancery/generators/internal";
import { type DataFolder, NumberReader } from "./folder.js";

/** The file that stands for each family, by items × rows. */
export const PACKING_FAMILIES = {
  "20x10": "1-4-multi-500-1",
  "39x5": "1-6-multi-500-1",
  "50x5": "1-7-multi-1000-1",
};

interface PackingFile {
  readonly profits: Float64Array;
  readonly capacities: Float64Array;
  readonly scenarios: Scenarios;
}

function readArrays(data: DataFolder, name: string): PackingFile {
  const file = `cc-packing-song/${name}.txt`;
  const parts = data.text(file).split(/\]\s*\[/);
  if (parts.length !== 3) throw new InputError(`there are ${parts.length} arrays, where 3 are needed`, { file });
  const [profits, second, third] = parts.map((part) => {
    const reader = new NumberReader(part, file);
    return reader.take(reader.remaining);
  });
  const multi = name.includes("multi");
  // A file of one row repeats its capacity for every scenario, and has it last.
  if (!multi && new Set(third).size !== 1) throw new InputError("the capacity is not constant", { file });
  const [capacities, values] = multi ? [second, third] : [third.slice(0, 1), second];
  const count = values.length / (profits.length * capacities.length);
  if (!Number.isInteger(count)) throw new InputError("the last scenario is incomplete", { file });
  return { profits, capacities, scenarios: { count, values } };
}

/** A file such as `1-4-multi-500-1` or `1-7-1-500-1`. */
export function readPacking(data: DataFolder, name: string, risk: number, binary = false): LinearProblem {
  return knapsackProblem({ ...readArrays(data, name), name, risk, binary });
}

/** The law behind a file, for `packing({ base })`: how often each item is absent, and its mean weights when it is not. */
export function readPackingBase(data: DataFolder, name: string): KnapsackBase {
  const { profits, capacities, scenarios } = readArrays(data, name);
  const items = profits.length;
  const sums = Array.from(capacities, () => new Float64Array(items));
  const present = new Float64Array(items);
  for (let line = 0; line < scenarios.values.length; line += items * capacities.length) {
    for (let item = 0; item < items; item++) {
      const weights = sums.map((_, row) => scenarios.values[line + row * items + item]);
      for (const [row, weight] of weights.entries()) sums[row][item] += weight;
      if (weights.some(Boolean)) present[item]++;
    }
  }
  return {
    profits,
    capacities,
    weights: sums.map((line) => line.map((sum, item) => sum / Math.max(1, present[item]))),
    absence: present.map((count) => 1 - count / scenarios.count),
  };
}
