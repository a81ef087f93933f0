import { readMeanVariance, readTransport } from "../data/index.js";
import { atLeastAsGood, reproduces } from "../harness/claims.js";
import { type LinearCase, linearSuite, method } from "../linear/suite.js";

/** File, risk, the value of dual removal where it needs no repair, and the optimum. */
const TRANSPORT: readonly (readonly [string, number, number | undefined, number])[] = [
  ["indtrans40-100-1000a", 0.05, 38302164, 38281045],
  ["indtrans40-100-1000a", 0.1, 37643920, 37563558],
  ["gindtrans40-100-1000a", 0.05, 39699971, 39646350],
  ["indtrans40-100-1000d", 0.05, undefined, 42201548],
  ["indtrans40-200-3000a", 0.05, 78506958, 78392070],
];
/** Risk, CVaR, and the polished value of the printed alternating direction method. */
const VARIANCE = [
  [0.05, 1.00831, 0.805],
  [0.1, 0.96756, 0.72298],
];

export default linearSuite({
  summary: "Removal on Luedtke's transportation files, and alternating direction on mean-variance portfolios",
  cases: [
    ...TRANSPORT.map(
      ([file, risk, , optimum]): LinearCase => ({
        name: `${file}-${risk}`,
        load: (data) => readTransport(data, file, risk),
        optimum,
      }),
    ),
    ...VARIANCE.map(
      ([risk]): LinearCase => ({
        name: `variance-${risk}`,
        load: (data) => readMeanVariance(data, "data_5_100_300_2", risk),
        runners: [method("cvar"), method("cvar-band"), method("adm"), method("auto", { timeLimit: 5 })],
      }),
    ),
  ],
  runners: [method("dual"), method("greedy"), method("cvar-band")],
  claims: [
    ...TRANSPORT.flatMap(([file, risk, value, optimum]) =>
      value === undefined
        ? [atLeastAsGood([`${file}-${risk}`, "dual"], optimum, 0.01)]
        : [
            atLeastAsGood([`${file}-${risk}`, "dual"], value),
            atLeastAsGood([`${file}-${risk}`, "greedy"], value, 5e-4),
          ],
    ),
    ...VARIANCE.flatMap(([risk, cvar, polished]) => [
      reproduces([`variance-${risk}`, "cvar"], cvar, 1e-5),
      atLeastAsGood([`variance-${risk}`, "adm"], polished, 0.02),
      atLeastAsGood([`variance-${risk}`, "auto"], polished, 1e-5),
    ]),
  ],
});
