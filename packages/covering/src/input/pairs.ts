import type { Source, TableOptions } from "@chancery/io";
import { quote, readTable, type TableConsumer } from "@chancery/io/internal";
import { asModel, type Law } from "../correlated/laws.js";
import type { CoverageLaw } from "../problem.js";
import { type Coverage, lawsOf } from "./coverage.js";
import { byName, Sheet } from "./sheet.js";

const COLUMNS = ["item", "first", "second", "both"];

/**
 * Reads the columns `item`, `first`, `second` and `both`, the probability that both sets cover the item, into a
 * pairwise law per item. A pair that is not listed is uncorrelated, or with states is as they make it.
 */
export async function parsePairs(source: Source, data: Coverage, options: TableOptions = {}): Promise<CoverageLaw[]> {
  const laws = lawsOf(data).map((law) => asModel(law, "pairwise") as Law<"pairwise">);
  const [items, sets] = [byName(data.items), byName(data.sets.names)];
  const seen = new Set<string>();
  const consume: TableConsumer = (table) => {
    const sheet = new Sheet(table, options);
    const [itemColumn, first, second, both] = COLUMNS.map((role) => {
      const column = sheet.column({ test: (name) => name.toLowerCase() === role });
      return column >= 0 ? column : sheet.fail(`there is no column "${role}"`, `The columns are ${COLUMNS.join(", ")}`);
    });
    return (cells, line) => {
      sheet.moveTo(cells, line);
      const item = sheet.lookUp(itemColumn, items, "item");
      const pair = [first, second].map((column) => sheet.lookUp(column, sets, "set"));
      const names = pair.map((set) => quote(data.sets.names[set]));
      const subject = `the probability that both ${names.join(" and ")} cover ${quote(data.items[item])}`;
      const value = sheet.probability(both, subject);
      const key = [item, ...pair.toSorted()].join();
      if (pair[0] === pair[1]) sheet.fail(`${names[0]} is paired with itself`);
      if (seen.has(key)) sheet.fail(`${subject} is given twice`);
      seen.add(key);
      const [one, other] = pair.map((set) => laws[item].sets.indexOf(set));
      if (one >= 0 && other >= 0) laws[item].both[one][other] = laws[item].both[other][one] = value;
      else if (value > 0) sheet.fail(`${subject} is ${value}, but ${names[one < 0 ? 0 : 1]} never covers it`);
    };
  };
  await readTable(source, (name) => COLUMNS.includes(name.toLowerCase()), consume, options);
  const left = laws.reduce((sum, { sets }) => sum + (sets.length * (sets.length - 1)) / 2, -seen.size);
  if (left > 0 && !data.states) options.onNotice?.("Pairs of sets that are not listed are taken as uncorrelated.");
  return laws;
}
