import { dot } from "@chancery/core/internal";
import type { Measurement } from "./function-loss.js";

export interface DescentSettings {
  /** The most steps of one descent; 1000 by default. */
  readonly iterations?: number;
  /** γ in the subgradient method's steps γ / (k + 1). By default it is derived from the problem's scale. */
  readonly stepSize?: number;
  /** Estimate each subgradient from this many scenarios. They are fresh draws if the problem has a sampler. */
  readonly batchSize?: number;
}

/** From a point of X within the budget: one that passes the test, or else the one of least loss that was seen. */
export type Descent = (budget: number, start: Float64Array) => Measurement;

export const DEFAULT_ITERATIONS = 1000;

export function norm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** How far a descent may have to go: the size of the point, or the distance at which the tangent reaches 0. */
export function naturalLength({ x, loss }: Measurement, slope: Float64Array): number {
  return Math.max(norm(x), loss / norm(slope));
}
