import { descendingOrder } from "@chancery/core/internal";
import type { KeptRows } from "@chancery/scenario-lp/internal";

/** Each row's scenarios from the tightest right-hand side on, with a pointer past those that are dropped for good. */
export class RowOrders {
  private readonly orders: Int32Array[];
  private readonly pointers: Int32Array;

  constructor(readonly rows: KeptRows) {
    const { block } = rows;
    this.pointers = new Int32Array(block.rowCount);
    this.orders = Array.from({ length: block.rowCount }, (_, row) =>
      descendingOrder(block.mass.map((_, scenario) => -block.rhs(scenario, row))),
    );
  }

  /** The kept scenarios that share the row's tightest right-hand side. */
  tightest(row: number): number[] {
    const { block, dropped } = this.rows;
    const order = this.orders[row];
    const first = this.firstKept(row);
    const tied: number[] = [];
    for (let at = first; at < order.length && block.rhs(order[at], row) === block.rhs(order[first], row); at++) {
      if (!dropped[order[at]]) tied.push(order[at]);
    }
    return tied;
  }

  /** How far the row's right-hand side moves if the group goes too. */
  relief(row: number, group: ReadonlySet<number>): number {
    const { block, dropped } = this.rows;
    const order = this.orders[row];
    const first = this.firstKept(row);
    let next = first;
    while (next < order.length && (dropped[order[next]] || group.has(order[next]))) next++;
    return next < order.length ? block.rhs(order[next], row) - block.rhs(order[first], row) : Infinity;
  }

  private firstKept(row: number): number {
    const order = this.orders[row];
    while (this.pointers[row] < order.length && this.rows.dropped[order[this.pointers[row]]]) this.pointers[row]++;
    return this.pointers[row];
  }
}
