/**
 * Risk arithmetic. Probabilities are kept as masses with mean 1, so that equally likely scenarios count exactly.
 * In doubles 0.29 · 100 is 28.999…, so a budget is widened by one part in 10⁹; a risk of 0 stays 0.
 */
import { InputError } from "./errors.js";

const BUDGET_SLACK = 1 + 1e-9;

/** How many of `count` equally likely scenarios may fail. */
export function allowedFailures(risk: number, count: number): number {
  return Math.min(Math.floor(risk * count * BUDGET_SLACK), Math.max(0, count - 1));
}

/** Whether a probability of failure keeps to the risk, rounding aside. */
export function withinRisk(violation: number, risk: number): boolean {
  return violation <= risk * (BUDGET_SLACK + 1e-12);
}

/** The scenarios of one chance constraint as masses, with the mass that may fail. */
export interface RiskBudget {
  readonly mass: Float64Array;
  readonly totalMass: number;
  /** A set of scenarios may fail exactly when its mass is at most this. A whole number when masses are. */
  readonly budget: number;
  /** Whether every mass is 1. */
  readonly uniform: boolean;
}

export function riskBudget(risk: number, count: number, weights?: Float64Array): RiskBudget {
  if (!weights || weights.every((weight) => weight === weights[0])) {
    const mass = new Float64Array(count).fill(1);
    return { mass, totalMass: count, budget: allowedFailures(risk, count), uniform: true };
  }
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const mass = weights.map((weight) => (weight / total) * count);
  // However near the risk is to 1, rounding must not let every scenario fail.
  const budget = Math.min(risk * BUDGET_SLACK, (1 + risk) / 2) * count;
  return { mass, totalMass: count, budget, uniform: false };
}

export function checkRisk(risk: number, what = "the risk"): void {
  if (typeof risk === "number" && risk >= 0 && risk < 1) return;
  throw new InputError(`${what} must be at least 0 and below 1, not ${risk}`, {
    remedy: "It is the probability of failure: for 95% reliability write 0.05 or 5%",
  });
}

/** Reads a risk written as `0.05` or `5%`. */
export function parseRisk(text: string): number {
  const match = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d+))?\s*(%?)$/i.exec(text.trim());
  if (!match) throw new InputError(`the risk "${text}" is not a number`, { remedy: "Write it as 0.05 or 5%" });
  // Shifting the exponent is exact where dividing by 100 is not: 5.6 / 100 is 0.055999….
  const risk = Number(`${match[1]}e${Number(match[2] ?? 0) - (match[3] ? 2 : 0)}`);
  checkRisk(risk);
  return risk;
}
