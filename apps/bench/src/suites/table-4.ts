import { portfolio } from "@chancery/generators";
import { type Claim, type Pair, reproduces } from "../harness/claims.js";
import type { Answered } from "../harness/measurement.js";
import { linearSuite, method } from "../linear/suite.js";

/** Jiang and Chen (2026), Table 4: risk, scenarios, seed, CVaR, and the percent by which ALSO-X# and scaling beat it. */
const TABLE = [
  [0.050333, 500, 1231, 4.18, 2.33, 1.91],
  [0.050333, 500, 1232, 1.19, 0, 1.78],
  [0.050333, 500, 1233, 2.61, 1.26, 1.88],
  [0.050333, 500, 1234, 1.63, 2.22, 3.36],
  [0.050333, 500, 1235, 4.69, 3.01, 2.95],
  [0.050333, 1000, 1231, 4.18, 2.16, 1.9],
  [0.050333, 1000, 1232, 1.19, 0, 2.01],
  [0.050333, 1000, 1233, 2.6, 1.12, 1.89],
  [0.050333, 1000, 1234, 1.62, 1.84, 3.09],
  [0.050333, 1000, 1235, 4.63, 3.02, 3.53],
  [0.100333, 500, 1231, 4.08, 3.97, 3.65],
  [0.100333, 500, 1232, 1.17, 3.47, 3],
  [0.100333, 500, 1233, 2.56, 1.37, 2.27],
  [0.100333, 500, 1234, 1.57, 2.6, 4.51],
  [0.100333, 500, 1235, 4.54, 4.79, 4.88],
  [0.100333, 1000, 1231, 4.09, 3.1, 2.96],
  [0.100333, 1000, 1232, 1.16, 0, 2.9],
  [0.100333, 1000, 1233, 2.55, 1.39, 2.34],
  [0.100333, 1000, 1234, 1.56, 2.67, 4.53],
  [0.100333, 1000, 1235, 4.47, 4.65, 4.94],
  [0.200333, 500, 1231, 3.94, 6.15, 5.77],
  [0.200333, 500, 1232, 1.14, 2.42, 4.38],
  [0.200333, 500, 1233, 2.5, 3.69, 4.56],
  [0.200333, 500, 1234, 1.5, 6.15, 7.39],
  [0.200333, 500, 1235, 4.34, 6.96, 7.33],
  [0.200333, 1000, 1231, 3.97, 5.27, 5.84],
  [0.200333, 1000, 1232, 1.13, 2.35, 4.3],
  [0.200333, 1000, 1233, 2.49, 3.71, 4.45],
  [0.200333, 1000, 1234, 1.48, 6.82, 8.27],
  [0.200333, 1000, 1235, 4.27, 6.85, 7.12],
  [0.300333, 500, 1231, 3.82, 9.13, 9.15],
  [0.300333, 500, 1232, 1.11, 2.95, 5.51],
  [0.300333, 500, 1233, 2.44, 5.69, 7],
  [0.300333, 500, 1234, 1.43, 10.16, 12.51],
  [0.300333, 500, 1235, 4.18, 10.87, 10.45],
  [0.300333, 1000, 1231, 3.85, 8.7, 8.98],
  [0.300333, 1000, 1232, 1.11, 2.92, 5.31],
  [0.300333, 1000, 1233, 2.43, 5.62, 7.09],
  [0.300333, 1000, 1234, 1.41, 10.38, 12.82],
  [0.300333, 1000, 1235, 4.1, 11.56, 11.38],
].map(([risk, scenarios, seed, cvar, sharp, scaled]) => {
  return { name: `${risk}/${scenarios}/${seed}`, options: { risk, scenarios, seed }, cvar, sharp, scaled };
});

/** Half a unit of the last digit that the table prints. */
const PRINTED = 0.005;

/** A claim on the percent by which a runner beats CVaR, as a mean over cases. */
function improvement(text: string, runner: string, names: string[], holds: (percent: number) => boolean): Claim {
  const test: Claim["test"] = (...answers: Answered[]) => {
    const objectives = answers.map(({ objective }) => objective ?? NaN);
    const shares = names.map((_, at) => 1 - objectives[2 * at] / objectives[2 * at + 1]);
    const percent = (100 * shares.reduce((sum, share) => sum + share, 0)) / names.length;
    return { held: holds(percent), figure: `${percent.toFixed(3)}%` };
  };
  const needs = names.flatMap((name) => [runner, "cvar"].map((each): Pair => [name, each]));
  return { text: `${runner} ${names.length === 1 ? `on ${names[0]} ` : ""}beats CVaR by ${text}`, needs, test };
}

const meanScaled = TABLE.reduce((sum, { scaled }) => sum + scaled, 0) / TABLE.length;

export default linearSuite({
  summary: "The 40 portfolio instances of Jiang and Chen (2026), Table 4, from their seeds",
  cases: TABLE.map(({ name, options }) => ({ name, load: () => portfolio(options) })),
  runners: [
    { ...method("cvar"), baseline: true },
    // As the paper runs it. By default it bisects much further, and is better.
    method("also-x-sharp", { settings: { absoluteTolerance: 0.05, polish: false } }),
    method("cvar-scaled"),
    method("auto", { timeLimit: 2 }),
  ],
  claims: [
    ...TABLE.flatMap(({ name, cvar, sharp, scaled }) => [
      reproduces([name, "cvar"], cvar, PRINTED),
      improvement(`${sharp}%`, "also-x-sharp", [name], (percent) => Math.abs(percent - sharp) <= 0.01),
      improvement(`at least ${scaled}%`, "auto", [name], (percent) => percent >= scaled - PRINTED),
    ]),
    improvement(
      `at least ${meanScaled.toFixed(2)}% on average`,
      "cvar-scaled",
      TABLE.map(({ name }) => name),
      (percent) => percent >= meanScaled,
    ),
  ],
});
