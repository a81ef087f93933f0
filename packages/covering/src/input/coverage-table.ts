/**
 * A table of who covers whom, in one of three layouts: a line per set and a column per item; a line per item and a
 * column per set, with a line `cost`; or a line per pair, with both a `set` and an `item` column.
 */
import { InputError } from "@chancery/core";
import { SparseMatrixBuilder } from "@chancery/core/internal";
import type { Source, TableOptions } from "@chancery/io";
import { quote, quoteList, readTable, type TableConsumer } from "@chancery/io/internal";
import { PROBABILITY_ROUNDING } from "../common/check.js";
import type { Coverage } from "./coverage.js";
import { Sheet } from "./sheet.js";

const ROLES = {
  set: /^(?:sets?|sites?|facility|sensor|depot|station)$/i,
  item: /^(?:items?|element|customer|client)$/i,
  cost: /^(?:costs?|price)$/i,
  state: /^state$/i,
  prior: /^prior$/i,
};
const REMARKS = /^(?:remarks?|notes?|comments?|description|label)$/i;
const PROBABILITY = /^(?:probability|prob|p|coverage|covers)$/i;

export async function readCoverageTable(source: Source, options: TableOptions): Promise<Coverage> {
  const draft = new Draft();
  const knows = (name: string): boolean => Object.values(ROLES).some((role) => role.test(name));
  await readTable(source, knows, (table) => lineReader(new Sheet(table, options), draft), options);
  return draft.finish(options);
}

function lineReader(sheet: Sheet, draft: Draft): ReturnType<TableConsumer> {
  const { header } = sheet.table;
  const [item, cost, state, prior] = [ROLES.item, ROLES.cost, ROLES.state, ROLES.prior].map((role) =>
    sheet.column(role),
  );
  const named = sheet.column(ROLES.set);
  const set = named < 0 && item < 0 && sheet.table.kindOf(0) === "text" && state !== 0 ? 0 : named;
  if (set < 0 && item < 0)
    sheet.fail("no column names the sets", 'Head one "set", beside "cost" and a column per item');
  if (set < 0 && cost >= 0) sheet.fail("an item has no cost", 'Give the costs of the sets on a line named "cost"');
  if (state < 0 !== prior < 0) sheet.fail('the columns "state" and "prior" go together');
  const paired = set >= 0 && item >= 0;
  const probability = paired ? sheet.column(PROBABILITY) : -1;
  const remarks = [...header.keys()].filter((column) => REMARKS.test(header[column]));
  sheet.noteLabels(remarks);
  const others = [...header.keys()].filter(
    (column) =>
      ![set, item, cost, state, prior, probability].includes(column) &&
      !remarks.includes(column) &&
      (header[column] !== "" || sheet.table.kindOf(column) !== "empty"),
  );
  for (const column of others) {
    if (header[column] === "") sheet.fail(`column ${column + 1} has no name`, "Name it or delete it");
    if (paired) sheet.fail(`column ${quote(header[column])} is none of set, item, cost, probability, state and prior`);
    if (header.indexOf(header[column]) < column) sheet.fail(`two columns are named ${quote(header[column])}`);
  }
  return (cells, line) => {
    sheet.moveTo(cells, line);
    const setName = set < 0 ? "" : sheet.name(set, "set");
    const itemName = item < 0 ? "" : sheet.name(item, "item");
    if (set < 0 && ROLES.cost.test(itemName)) {
      for (const column of others) draft.price(sheet, header[column], column);
      return;
    }
    if (cost >= 0 && !sheet.isEmpty(cost)) draft.price(sheet, setName, cost);
    const stateName = state < 0 ? "" : draft.enterState(sheet, state, prior);
    if (paired) draft.cover(sheet, setName, itemName, stateName, probability);
    for (const column of others)
      draft.cover(sheet, setName || header[column], itemName || header[column], stateName, column);
  };
}

class Draft {
  private readonly sets = new Map<string, number>();
  private readonly costs = new Map<string, number>();
  private readonly priors = new Map<string, number>();
  /** By item, set and state. */
  private readonly entries = new Map<string, Map<number, Map<string, number>>>();

  price(sheet: Sheet, set: string, column: number): void {
    const cost = sheet.number(column);
    if (cost < 0) sheet.fail(`the cost of ${quote(set)} must be at least 0, not ${cost}`);
    if ((this.costs.get(set) ?? cost) !== cost)
      sheet.fail(`${quote(set)} costs ${cost} here and ${this.costs.get(set)} above`);
    this.costs.set(set, cost);
    this.positionOf(set);
  }

  enterState(sheet: Sheet, state: number, prior: number): string {
    const name = sheet.name(state, "state");
    const value = sheet.probability(prior, `the prior of state ${quote(name)}`);
    if ((this.priors.get(name) ?? value) !== value) sheet.fail(`state ${quote(name)} has another prior above`);
    this.priors.set(name, value);
    return name;
  }

  /** Without a column the set covers the item for certain. */
  cover(sheet: Sheet, set: string, item: string, state: string, column: number): void {
    const subject = `the probability that ${quote(set)} covers ${quote(item)}`;
    const value = column < 0 ? 1 : sheet.isEmpty(column) ? 0 : sheet.probability(column, subject);
    const [position, row] = [this.positionOf(set), this.entries.get(item) ?? new Map<number, Map<string, number>>()];
    this.entries.set(item, row);
    const states = row.get(position) ?? new Map<string, number>();
    if (states.has(state)) sheet.fail(`${subject} is given twice`);
    if (value === 0) return;
    row.set(position, states.set(state, value));
  }

  finish({ file, onNotice }: TableOptions): Coverage {
    const names = [...this.sets.keys()];
    if (this.entries.size === 0) throw new InputError("the table has no sets or no items", { file });
    const unpriced = names.filter((name) => !this.costs.has(name));
    if (unpriced.length === names.length) onNotice?.("The table gives no costs, so each set costs 1.");
    else if (unpriced.length > 0) throw new InputError(`there is no cost for ${quoteList(unpriced)}`, { file });
    const priors: [string, number][] = this.priors.size > 0 ? [...this.priors] : [["", 1]];
    const total = priors.reduce((sum, [, prior]) => sum + prior, 0);
    if (Math.abs(total - 1) > PROBABILITY_ROUNDING)
      throw new InputError(`the priors add up to ${total}, not 1`, { file });
    const coverage = new SparseMatrixBuilder();
    const conditional = priors.map((): number[] => []);
    for (const row of this.entries.values()) {
      for (const [set, states] of row) {
        const mean = priors.reduce((sum, [state, prior]) => sum + prior * (states.get(state) ?? 0), 0);
        if (mean === 0) continue;
        coverage.add(set, Math.min(1, mean));
        for (const [at, [state]] of priors.entries()) conditional[at].push(states.get(state) ?? 0);
      }
      coverage.endRow();
    }
    const states = {
      priors: Float64Array.from(priors, ([, prior]) => prior),
      conditional: conditional.map((values) => Float64Array.from(values)),
    };
    return {
      sets: { names, costs: Float64Array.from(names, (name) => this.costs.get(name) ?? 1) },
      items: [...this.entries.keys()],
      coverage: coverage.build(),
      ...(this.priors.size > 0 && { states }),
    };
  }

  private positionOf(set: string): number {
    const position = this.sets.get(set) ?? this.sets.size;
    this.sets.set(set, position);
    return position;
  }
}
