import { scenarioApproach } from "@chancery/scenario-lp";
import {
  backends,
  Dice,
  demandExample,
  expectFeasible,
  expectSound,
  forSmallProblems,
  highs,
  oneRowExample,
  smallProblem,
} from "@chancery/test-kit";
import { describe, expect, it } from "vitest";
import { cvar, cvarBand, cvarFormulation } from "../src/index.js";

const steps = [
  [1, 3],
  [1, 2],
  [1, 1],
];

/** The examples of Jiang and Chen (2026) and of Jiang and Xie (2022), with their CVaR values. */
const examples = [
  [
    2,
    {
      costs: [2, 1],
      scenarios: [
        [1, 0, 1],
        [1, 1, 1],
      ],
      risk: 2 / 3,
    },
  ],
  [
    null,
    {
      costs: [-1],
      scenarios: [
        [9, 10],
        [-4, -2],
        [-4, -2],
        [-4, -2],
      ],
      risk: 0.5,
      integer: true,
    },
  ],
  [
    3,
    {
      costs: [3, 2],
      scenarios: [
        [1, 0, 1],
        [1, 1, 1],
        [1, 1, 1],
      ],
      risk: 0.4,
    },
  ],
  [
    3,
    {
      costs: [3, 2],
      scenarios: [
        [1, 0, 1],
        [1, 1, 1],
        [1, 1, 1],
      ],
      risk: 1 / 3,
    },
  ],
  [8 / 3, { costs: [1], scenarios: steps, risk: 0.5 }],
  [3, { costs: [1], scenarios: steps, risk: 0.5, integer: true }],
  [
    0,
    {
      costs: [-1],
      scenarios: [
        [49, 50],
        [-101, -99],
        [-101, -99],
        [-101, -99],
      ],
      risk: 0.5,
      integer: true,
      upper: 1,
    },
  ],
  [
    2 / 3,
    {
      costs: [1, 1],
      scenarios: [
        [2, 3, 1],
        [2, 1, 1],
        [1, 2, 1],
      ],
      risk: 1 / 3,
    },
  ],
  [
    null,
    {
      costs: [1, 1],
      scenarios: [
        [1, 0, 1],
        [0, 1, 1],
        [-1, -1, -1],
      ],
      risk: 1 / 3,
    },
  ],
  [
    3,
    {
      costs: [1, 1, 1],
      scenarios: [[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1], ...Array(7).fill([1, 1, 1, 1])],
      risk: 0.2,
    },
  ],
];

function randomCover(count, risk) {
  const dice = new Dice(count);
  const costs = Array.from({ length: 8 }, () => 5 + dice.uniform());
  return oneRowExample({
    costs,
    risk,
    scenarios: Array.from({ length: count }, () => [...costs.map(() => dice.uniform()), 1]),
  });
}

describe.each(backends)("on $name", (backend) => {
  describe.each(["cuts", "rows"])("as %s", (form) => {
    it.each(examples)("CVaR is %s on a published example", (value, example) => {
      const result = cvar(oneRowExample(example), { backend, form });
      if (value === null) expect(result.status).toBe("no-solution");
      else expect(result.objective).toBeCloseTo(value, 7);
    });

    it("CVaR is sound, and equals the model written out", () => {
      forSmallProblems({ runs: 50 }, (problem, truth) => {
        const result = cvar(problem, { backend, form });
        expectSound(problem, result, truth);
        const written = scenarioApproach(cvarFormulation(problem), { backend: highs, gap: 0 });
        if (written.status === "unbounded") expect(result.status).toBe("unbounded");
        // A MIP on the way may come across a point that is feasible, and better than CVaR's.
        else if (problem.variables.integer.includes(1)) {
          const sign = problem.sense === "min" ? 1 : -1;
          if (written.values) expect(sign * (result.objective - written.objective)).toBeLessThan(1e-5);
        } else expect(result.objective).toEqual(written.values ? expect.closeTo(written.objective, 5) : null);
      });
    });

    it("the band is sound", () => {
      forSmallProblems({ runs: 50 }, (problem, truth) => {
        expectSound(problem, cvarBand(problem, { backend, form }), truth);
      });
    });
  });

  it("the band finds a point where CVaR has none", () => {
    expect(cvarBand(oneRowExample(examples[8][1]), { backend }).status).toBe("feasible");
  });

  it("the band lands on a weighted percentile", () => {
    const demands = Array.from({ length: 100 }, (_, i) => [i + 1]);
    expect(cvarBand(demandExample(demands, 0.29), { backend }).objective).toBe(71);
    const weights = demands.map(([demand]) => (demand > 50 ? 1 : 3));
    expect(cvarBand(demandExample(demands, 0.1, { weights }), { backend }).objective).toBe(80);
  });
});

it("both forms agree on a long tail, and the band is well below them", () => {
  const problem = randomCover(2000, 0.1);
  const [cuts, rows] = ["cuts", "rows"].map((form) => cvar(problem, { backend: highs, form }));
  expect(cuts.objective).toBeCloseTo(rows.objective, 5);
  const band = cvarBand(problem, { backend: highs });
  expectFeasible(problem, band);
  expect(band.objective).toBeLessThan(0.92 * cuts.objective);
  expect(cvarBand(problem, { backend: highs }).values).toEqual(band.values);
});

it("a cut that is too shallow to move the point does not end the search before a full scan", () => {
  const problem = randomCover(2000, 0.1);
  const blunt = {
    ...highs,
    createModel() {
      const model = highs.createModel();
      const addRow = model.addRow.bind(model);
      return Object.assign(model, { addRow: (row, lower, upper) => addRow(row, lower, upper + 1e-7) });
    },
  };
  const result = cvar(problem, { backend: blunt, form: "cuts" });
  expect(result.objective).toBeCloseTo(cvar(problem, { backend: highs, form: "rows" }).objective, 4);
});

it("a stopped band keeps the point it has", () => {
  let found = false;
  const onIncumbent = () => {
    found = true;
  };
  const result = cvarBand(randomCover(500, 0.1), { backend: highs, onIncumbent, shouldStop: () => found });
  expect(result).toMatchObject({ status: "feasible", limit: "interrupt" });
});

it("is sound with a quadratic cost, and hits no limit that was not set", () => {
  forSmallProblems({ runs: 25, quadratic: true }, (problem, truth) => {
    for (const method of [cvar, cvarBand]) expectSound(problem, method(problem, { backend: highs }), truth);
  });
  const closedEarly = smallProblem(2019345, { quadratic: true });
  expect(cvar(closedEarly, { backend: highs, wasserstein: { radius: 0.1, norm: 1 } }).limit).toBeUndefined();
});

it("refuses bad settings by name", () => {
  const problem = oneRowExample(examples[0][1]);
  expect(() => cvarBand(problem, { backend: highs, shrink: 1 })).toThrow(/shrink/);
  expect(() => cvar(problem, { backend: highs, form: "dense" })).toThrow(/cuts, rows/);
  expect(() => cvar(problem, {})).toThrow(/backend/);
});
