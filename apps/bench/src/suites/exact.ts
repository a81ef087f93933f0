/**
 * The exact methods on the knapsack files of Roland, Forel and Vidal (2024) and the transportation files of Luedtke,
 * Ahmed and Nemhauser (2010). The reference values were computed apart from Chancery.
 */
import { loadBackend } from "@chancery/solve/internal";
import { readKnapsack, readTransport } from "../data/index.js";
import { atLeastAsGood, type Claim, type Pair, percent, proves, reproduces, timeAtMost } from "../harness/claims.js";
import { type LinearCase, type LinearRunner, linearSuite, method, plainBigM, quantileBound } from "../linear/suite.js";

/** The risk, the optimum, the quantile bound, and the LP bounds with M from the box and by Song's rule. */
const KNAPSACK: Record<string, number[]> = {
  "ccmknap-6-10-30": [0.1, 3898.6203, 4016.5464, 4334.5456, 3949.3831],
  "ccmknap-10-10-100-1": [0.1, 8851.7629, 9027.7289, 9681.492, 9022.6604],
  "ccmknap-20-10-50-1": [0.2, 6130.8441, 6298.8958, 7055.2163, 6371.4689],
};

/** The file, the risk, the optimum and, where known, the LP bound of the extended formulation. */
const TRANSPORT: [string, number, number, number?][] = [
  ["indtrans40-100-1000a", 0.05, 38281045, 38281045],
  ["indtrans40-100-1000a", 0.1, 37563558],
  ["indtrans40-100-1000c", 0.05, 41911055, 41910649],
  ["indtrans40-100-1000d", 0.05, 42201548, 42200843],
  ["gindtrans40-100-1000a", 0.05, 39646350, 39645722.15],
  ["gindtrans40-100-1000a", 0.1, 38823364],
  ["indtrans40-200-3000a", 0.05, 78392070],
];

const LARGE_KNAPSACKS = [
  "mk-10-10-500-s1",
  "mk-10-10-1000-s2",
  "mk-10-10-5000-s4",
  "mk-20-10-500-s5",
  "mk-20-10-1000-s6",
  "mk-20-10-3000-s7",
];

/** The LP relaxation of the big-M model, with no help from a known point. */
function relaxation(name: string, rule: "box" | "song"): LinearRunner {
  return {
    name,
    async run(problem, { backend, timeLimit }) {
      const { runLinear } = await import("@chancery/scenario-lp/internal");
      const { reduce, relaxationBound } = await import("@chancery/exact/internal");
      return runLinear(name, problem, { backend: await loadBackend(backend), timeLimit }, (run) => {
        const reduction = reduce(run, rule);
        if (!run.finished) run.raiseBound(relaxationBound(run, reduction, "extended"));
      });
    },
  };
}

function gapOf({ objective, bound }: { objective: number | null; bound: number | null }): number {
  if (objective === null || bound === null) return Infinity;
  return Math.abs(objective - bound) / Math.max(Math.abs(objective), Math.abs(bound));
}

/** The gap is no wider than a share, or than that of another measurement. */
function gapAtMost(pair: Pair, limit: number | Pair): Claim {
  return {
    text: `${pair.join(" by ")} has a gap within ${typeof limit === "number" ? limit : `that of ${limit[1]}`}`,
    needs: typeof limit === "number" ? [pair] : [pair, limit],
    test: (answer, other) => ({
      held: gapOf(answer) <= (typeof limit === "number" ? limit : Math.max(1e-4, gapOf(other))),
      figure: percent(gapOf(answer)),
    }),
  };
}

const exact = [method("big-m"), method("branch-and-cut"), method("auto")];
const inSpace = method("branch-and-cut", { name: "in-space", settings: { branching: "space" } });
const cases: LinearCase[] = [];
const claims: Claim[] = [];

for (const [name, [risk, optimum, quantile, box, song]] of Object.entries(KNAPSACK)) {
  const bounds = [quantileBound, relaxation("lp-box", "box"), relaxation("lp-song", "song")];
  cases.push({
    name,
    optimum,
    runners: [...bounds, ...exact, inSpace],
    load: (data) => readKnapsack(data, name, risk),
  });
  claims.push(...[quantile, box, song].map((value, i) => reproduces([name, bounds[i].name], value, 1e-4, "bound")));
  claims.push(...[...exact, inSpace].map((runner) => proves([name, runner.name])));
}

for (const [file, risk, optimum, extended] of TRANSPORT) {
  const name = `${file}/${risk}`;
  const runners = extended ? [relaxation("lp-extended", "box"), ...exact] : exact;
  cases.push({ name, optimum, runners, load: (data) => readTransport(data, file, risk) });
  if (extended) claims.push(reproduces([name, "lp-extended"], extended, 1, "bound"));
  claims.push(proves([name, "big-m"]), proves([name, "auto"]));
}

const RACE = "ccmknap-10-10-100-1/0.2";
cases.push({
  name: RACE,
  optimum: 8952.9911,
  runners: [plainBigM, ...exact],
  load: (data) => readKnapsack(data, "ccmknap-10-10-100-1", 0.2),
});
claims.push(proves([RACE, "auto"]), timeAtMost([RACE, "auto"], 0.2, [RACE, "plain-big-m"]));

for (const name of LARGE_KNAPSACKS) {
  cases.push({
    name,
    runners: [plainBigM, method("partition"), ...exact],
    load: (data) => readKnapsack(data, name, 0.2),
  });
  claims.push(
    atLeastAsGood([name, "auto"], [name, "plain-big-m"], 1e-4),
    gapAtMost([name, "auto"], [name, "plain-big-m"]),
  );
}
claims.push(gapAtMost(["mk-20-10-3000-s7", "auto"], 0.03));

export default linearSuite({
  summary: "Bounds, optima and final gaps of the exact methods on the knapsack and transportation files",
  cases,
  claims,
});
