import { riskBudget, withinRisk } from "@chancery/core/internal";
import type { SetCoveringProblem } from "../problem.js";
import { Block } from "./block.js";
import { blockRanges } from "./judge.js";

/** Rows of a model leave this much more room than the judge does, so that rounding cuts off no feasible point. */
const ROW_SLACK = 1 + 2e-9;

/** The preprocessed demand of a problem. It answers which items may stay uncovered, or be dropped, together. */
export class Demand {
  /** Those with a free item. */
  readonly blocks: Block[] = [];
  readonly forced = new Set<number>();
  /** Where each free item is. */
  readonly places = new Map<number, { readonly block: Block; readonly entry: number }>();
  /** The most that the blocks' losses may add up to. */
  readonly allowedLoss: number;
  readonly risk: number;

  constructor({ demand, risk }: SetCoveringProblem) {
    this.risk = risk;
    this.allowedLoss = -Math.log1p(-Math.min(risk * ROW_SLACK, (1 + risk) / 2));
    for (const table of demand) {
      const masses = riskBudget(risk, table.count, table.weights);
      for (const [from, to] of blockRanges(table)) {
        const block = new Block(table.items.subarray(from, to), table, from, masses);
        for (const entry of block.forced) this.forced.add(block.items[entry]);
        for (const entry of block.free) this.places.set(block.items[entry], { block, entry });
        if (block.free.length > 0) this.blocks.push(block);
      }
    }
  }

  mayDrop(items: readonly number[]): boolean {
    if (items.some((item) => this.forced.has(item))) return false;
    const groups = new Map<Block, number[]>();
    for (const item of items) {
      const place = this.places.get(item);
      if (place) groups.set(place.block, [...(groups.get(place.block) ?? []), place.entry]);
    }
    let loss = 0;
    for (const [block, entries] of groups) {
      const failed = block.firstMasses(entries).reduce((sum, mass) => sum + mass, 0);
      if (failed > block.budget) return false;
      loss += block.loss(failed);
    }
    return this.bears(loss);
  }

  /** Whether two free items cannot both be dropped. */
  inConflict(first: number, second: number): boolean {
    const [one, other] = [this.places.get(first), this.places.get(second)];
    if (!one || !other) return false;
    const [mass, otherMass] = [one.block.entryMass[one.entry], other.block.entryMass[other.entry]];
    if (one.block !== other.block) return !this.bears(one.block.loss(mass) + other.block.loss(otherMass));
    const { budget } = one.block;
    return mass + otherMass > budget && mass + otherMass - one.block.overlap(one.entry)[other.entry] > budget;
  }

  /** Items that cannot all be dropped though any fewer can, from as early in the order as possible. */
  minimalCover(order: readonly number[]): number[] | undefined {
    if (this.mayDrop(order)) return undefined;
    let length = 1;
    while (this.mayDrop(order.slice(0, length))) length++;
    let cover = order.slice(0, length);
    for (const item of order.slice(0, length - 1).reverse()) {
      const rest = cover.filter((other) => other !== item);
      if (!this.mayDrop(rest)) cover = rest;
    }
    return cover;
  }

  private bears(loss: number): boolean {
    return withinRisk(-Math.expm1(-loss), this.risk);
  }
}
