/**
 * Laws into scenarios. A design gives points of the unit cube, and each law turns them into values by inversion, so
 * every design serves every law. A Latin hypercube (McKay, Beckman and Conover, 1979) puts one point into each of the
 * N equal slices of every axis; antithetic sampling follows each point u with 1 − u.
 */
import { InputError, InternalError, type Law, type LawBlock, type LinearProblem, type Scenarios } from "@chancery/core";
import { checkChoice, dot } from "@chancery/core/internal";
import { checkLaw, checkLaws } from "./check-law.js";
import { factorCovariance } from "./covariance.js";
import { outcomeQuantile, quantileFunction } from "./law-quantile.js";
import { type RandomStream, randomStream } from "./random.js";
import { normalQuantile } from "./special.js";
import { allocateTable } from "./table.js";

/** Only `monte-carlo` gives independent scenarios, which binomial intervals and sample-size bounds assume. */
export type SamplingDesign = "monte-carlo" | "latin-hypercube" | "antithetic";

/** The options of `sampleLaws` and `sampleProblem`. */
export interface SampleOptions {
  /** How many scenarios to draw. */
  readonly count: number;
  /** `monte-carlo` by default. */
  readonly design?: SamplingDesign;
  /** A whole number, 1 by default, or a stream. A stream is split and not drawn from: it too fixes the sample. */
  readonly seed?: number | RandomStream;
}

/** Fills one axis of a design. */
const DESIGNS: Readonly<Record<SamplingDesign, (axis: Float64Array, random: RandomStream) => void>> = {
  "monte-carlo": (axis, random) => {
    for (let s = 0; s < axis.length; s++) axis[s] = random.uniform();
  },
  antithetic: (axis, random) => {
    for (let s = 0; s < axis.length; s++) axis[s] = s % 2 === 0 ? random.uniform() : 1 - axis[s - 1];
  },
  "latin-hypercube": (axis, random) => {
    for (let s = 0; s < axis.length; s++) axis[s] = Math.min((s + random.uniform()) / axis.length, 1 - 2 ** -53);
    random.shuffle(axis);
  },
};

/** The same problem with equally likely scenarios in place of its laws. */
export function sampleProblem(problem: LinearProblem, options: SampleOptions): LinearProblem {
  checkLaws(problem);
  const { uncertainty } = problem;
  if (!uncertainty?.laws) {
    throw new InputError("the problem has no laws to draw from", {
      remedy: "To resample a table, give its lines as the outcomes of a discrete law",
    });
  }
  return { ...problem, uncertainty: { entries: uncertainty.entries, scenarios: draw(uncertainty.laws, options) } };
}

/** A table of equally likely scenarios from blocks that cover the entries 0, 1, … once each. */
export function sampleLaws(laws: readonly LawBlock[], options: SampleOptions): Scenarios {
  const covered = Int32Array.from(laws.flatMap(({ entries }) => [...entries])).sort();
  if (covered.some((entry, position) => entry !== position)) {
    throw new InputError(`the laws must cover the entries 0 to ${covered.length - 1} once each`);
  }
  for (const { entries, law } of laws) {
    const names = Array.from(entries, (entry) => `entry ${entry}`);
    checkLaw(law, names);
  }
  return draw(laws, options);
}

function draw(laws: readonly LawBlock[], { count, design = "monte-carlo", seed = 1 }: SampleOptions): Scenarios {
  checkChoice("the design", design, Object.keys(DESIGNS));
  const root = typeof seed === "object" ? seed : randomStream(seed);
  const width = laws.reduce((sum, { entries }) => sum + entries.length, 0);
  const values = allocateTable(count, width);
  const axis = new Float64Array(count);
  for (const { entries, law } of laws) {
    const { dimension, valuesAt } = inversion(law);
    // A law needs no more axes than it has entries, so its points wait in its own cells of the table.
    for (const entry of entries.subarray(0, dimension)) {
      DESIGNS[design](axis, root.split(`entry ${entry}`));
      for (let s = 0; s < count; s++) values[s * width + entry] = axis[s];
    }
    const point = new Float64Array(dimension);
    for (let line = 0; line < values.length; line += width) {
      for (let k = 0; k < dimension; k++) point[k] = values[line + entries[k]];
      const drawn = valuesAt(point);
      for (let k = 0; k < entries.length; k++) values[line + entries[k]] = drawn[k];
    }
  }
  return { count, values };
}

interface Inversion {
  readonly dimension: number;
  /** May overwrite the point, and reuses its answer. */
  valuesAt(point: Float64Array): ArrayLike<number>;
}

function inversion(law: Law): Inversion {
  if (law.family === "discrete") {
    // In the order of their totals, neighbouring outcomes are alike, which is what slices and mirrors gain from.
    const outcomeAt = outcomeQuantile(law, (outcome) => outcome.reduce((sum, value) => sum + value, 0));
    return { dimension: 1, valuesAt: (point) => outcomeAt(point[0]) };
  }
  if (law.family === "multinormal") {
    const factor = factorCovariance(law.covariance);
    if (factor.offender !== undefined) throw new InternalError("a checked covariance has no factor");
    const values = new Float64Array(law.mean.length);
    const valuesAt = (point: Float64Array): Float64Array => {
      for (let k = 0; k < point.length; k++) point[k] = normalQuantile(point[k]);
      for (let k = 0; k < values.length; k++) values[k] = law.mean[k] + dot(factor.rows[k], point);
      return values;
    };
    return { dimension: factor.rank, valuesAt };
  }
  const quantile = quantileFunction(law);
  const valuesAt = (point: Float64Array): Float64Array => {
    point[0] = quantile(point[0]);
    return point;
  };
  return { dimension: 1, valuesAt };
}
