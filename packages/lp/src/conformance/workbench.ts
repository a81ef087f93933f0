import type { Backend, Capabilities, Model } from "../contract.js";
import type { DenseColumn, DenseRow } from "./dense.js";
import { atLeast, atMost, column, integer, Twin } from "./twin.js";

export type Cases = Readonly<Record<string, (bench: Workbench) => void>>;

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** What a case works with: models that are disposed after it, and seeded whole numbers. */
export class Workbench {
  readonly capabilities: Capabilities;
  private readonly models: Model[] = [];
  private state: number;

  constructor(
    private readonly backend: Backend,
    seed: number,
  ) {
    this.capabilities = backend.capabilities;
    this.state = Math.imul(seed, 0x9e3779b9);
  }

  /** From `low` to `high` inclusive, by the high bits of a linear congruential generator. */
  draw(low: number, high: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return low + Math.floor((this.state / 2 ** 32) * (high - low + 1));
  }

  model(columns: DenseColumn[], rows: DenseRow[] = []): Twin {
    const twin = new Twin(this.backend.createModel());
    this.models.push(twin.model);
    twin.addColumns(columns);
    twin.addRows(rows);
    return twin;
  }

  /** Two products and three resources. The optimum is −36 at (2, 6), where rows 1 and 2 bind. */
  productMix(): Twin {
    return this.model([column(-3), column(-5)], [atMost([1, 0], 4), atMost([0, 2], 12), atMost([3, 2], 18)]);
  }

  /** A dense LP that has an optimum and takes many iterations. */
  covering(columns: number, rows: number): Twin {
    const values = (): number[] => times(columns, () => this.draw(1, 99));
    return this.model(
      times(columns, () => column(this.draw(45, 55))),
      times(rows, () => atLeast(values(), this.draw(950, 1050))),
    );
  }

  /** A knapsack with several rows and profits that follow the weights, which needs branching. */
  knapsack(items: number, rows: number): Twin {
    const weights = times(rows, () => times(items, () => this.draw(100, 999)));
    return this.model(
      times(items, (j) => integer(-weights.reduce((total, row) => total + row[j], this.draw(1, 99)))),
      weights.map((row) => atMost(row, 275 * items)),
    );
  }

  dispose(): void {
    for (const model of this.models.splice(0)) model.dispose();
  }
}
