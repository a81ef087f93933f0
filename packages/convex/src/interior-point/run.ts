/** One run of the interior-point method. It ends on what the checks say of its iterates, not on its own residuals. */
import { innerProduct, maxNorm } from "../algebra/vectors.js";
import type { Budget } from "../budget.js";
import { verifyInfeasible, verifyUnbounded } from "../certificates.js";
import type { ConicProgram } from "../conic-program.js";
import { assess, errorOf } from "../optimality.js";
import type { ConvexOptimum, Outcome } from "../program.js";
import { Embedding } from "./embedding.js";
import { equilibrate, type Units } from "./equilibrate.js";
import { polish } from "./polish.js";
import { toCandidate, toStandardForm } from "./standard-form.js";

const ITERATIONS = 150;
/** Errors are multiples of what is accepted. A run goes on to the first for as long as it makes progress. */
const GOAL = 2e-3;
const FIRST_POLISH = 10;
/** A run ends when an answer that passes improves no further, or μ does not halve, for this long. */
const STALLED_ITERATIONS = 4;
const CRAWLING_ITERATIONS = 15;
const LEAST_MU = 1e-26;
const DIVERGED_MU = 1e-16;

export interface Settings {
  readonly units: Units;
  readonly regularisation: number;
}

export interface Run {
  readonly outcome: Outcome;
  /** Whether the iterates went the way of a certificate. */
  readonly diverged: boolean;
  /** The answer that came nearest to passing. */
  readonly nearest?: ConvexOptimum;
  /** The units in which that answer would have had size 1. */
  readonly units?: Units;
}

export function runInteriorPoint(program: ConicProgram, settings: Settings, budget: Budget): Run {
  const form = toStandardForm(program);
  equilibrate(form, settings.units);
  const embedding = new Embedding(form, settings.regularisation);
  const { x, z } = embedding;
  let best: ConvexOptimum | undefined;
  let polished: ConvexOptimum | undefined;
  let units = settings.units;
  let polishBelow = FIRST_POLISH;
  let stalled = 0;
  let halvedAt = { mu: Infinity, iteration: 0 };
  const diverging = (): boolean => embedding.kappa > embedding.tau || embedding.tau < 1e-7;
  const tryPolish = (): void => {
    const answer = polish(embedding, GOAL);
    if (answer && (!polished || errorOf(answer) < errorOf(polished))) polished = answer;
  };

  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    if (budget.exhausted()) return { outcome: { status: "stopped" }, diverged: false };
    budget.interiorPointIterations++;
    const moved = embedding.step();
    const { tau, kappa, mu } = embedding;
    if (diverging()) {
      const certificate = findCertificate(embedding);
      if (certificate) return { outcome: certificate, diverged: true };
    }
    const answer = assess(program, toCandidate(form, x, z, tau));
    const error = errorOf(answer);
    stalled = best && errorOf(best) <= 1 && error > errorOf(best) / 2 ? stalled + 1 : 0;
    if (!best || error < errorOf(best)) {
      best = answer;
      const sizeOf = (values: Float64Array): number => Math.min(Math.max(maxNorm(values) / tau, 1e-6), 1e9);
      units = { primal: settings.units.primal * sizeOf(x), dual: settings.units.dual * sizeOf(z) };
    }
    if (mu < halvedAt.mu / 2) halvedAt = { mu, iteration };
    const crawling = iteration - halvedAt.iteration >= CRAWLING_ITERATIONS || stalled >= STALLED_ITERATIONS;
    const last = !moved || crawling || error <= GOAL || mu < (diverging() ? DIVERGED_MU : LEAST_MU);
    if (error <= polishBelow || (last && kappa < tau)) {
      tryPolish();
      polishBelow = error / 100;
    }
    if (last || (polished && errorOf(polished) <= GOAL)) break;
  }
  // A polished point sits on its bounds, which is worth a little accuracy.
  if (polished && best && errorOf(polished) <= Math.max(10 * GOAL, errorOf(best))) best = polished;
  if (best && errorOf(best) <= 1) return { outcome: best, diverged: false, nearest: best };
  return {
    outcome: { status: "failed" },
    diverged: diverging(),
    nearest: best,
    units,
  };
}

function findCertificate({ form, x, z }: Embedding): Outcome | undefined {
  if (innerProduct(form.rhs, z) < 0) {
    const { rowDuals, coneDuals } = toCandidate(form, x, z, 1);
    const outcome = verifyInfeasible(form.program, rowDuals, coneDuals);
    if (outcome) return outcome;
  }
  return innerProduct(form.cost, x) < 0 ? verifyUnbounded(form.program, toCandidate(form, x, z, 1).x) : undefined;
}
