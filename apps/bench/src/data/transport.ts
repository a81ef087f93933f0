/** `cc-transport-luedtke`: the transportation instances of Luedtke, Ahmed and Nemhauser (2010). */
import type { LinearProblem } from "@chancery/core";
import { transportProblem } from "@chancery/generators/internal";
import { type DataFolder, NumberReader } from "./folder.js";

/** A file such as `indtrans40-100-1000a`. Those named `gindtrans…` start with the scenarios' probabilities. */
export function readTransport(data: DataFolder, name: string, risk: number): LinearProblem {
  const file = `cc-transport-luedtke/${name}`;
  const reader = new NumberReader(data.text(file).replace(/^\s*t/, ""), file);
  const [, suppliers, customers, count] = reader.take(4);
  const weights = name.startsWith("g") ? reader.take(count) : undefined;
  const capacities = reader.take(suppliers);
  const costs = reader.take(suppliers * customers);
  const scenarios = { count, values: reader.finish(count * customers), ...(weights && { weights }) };
  return transportProblem({ name, costs, capacities, risk, scenarios });
}
