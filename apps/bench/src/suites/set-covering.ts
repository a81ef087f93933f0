import { type CoveringResult, parseCoverage, type SetCoveringProblem, sampleDemand } from "@chancery/covering";
import { coveringMethod, recheckCovering } from "../covering.js";
import { type Claim, memoryUnder, type Pair, proves, reproduces, timeAtMost } from "../harness/claims.js";
import type { Case, Suite } from "../harness/suite.js";

/** 500·10⁶ bytes. */
const HALF_GIGABYTE = 476;
const auto = coveringMethod("auto");

function instance(
  file: string,
  scenarios: number,
  optimum: number,
  blockSize?: number,
): Case<SetCoveringProblem, CoveringResult> {
  return {
    name: `${file}-${blockSize ? "blocks" : "plain"}-${scenarios}`,
    optimum,
    async load(data) {
      const coverage = await parseCoverage(data.text(`orlib-scp/${file}.txt`));
      const { table } = sampleDemand({
        shape: "circular",
        items: coverage.items.length,
        scenarios,
        blockSize,
        seed: 12345,
      });
      return { kind: "set-covering", ...coverage, demand: [{ ...table, blockSize }], risk: blockSize ? 0.1 : 0.05 };
    },
  };
}

/** The baseline is stopped early, so its time is a lower limit and so is the ratio. */
const races = Object.entries({ scp41: 398, scp42: 491, scp51: 245, scp61: 126, scpa1: 244 }).map(([file, optimum]) => ({
  ...instance(file, 1e4, optimum),
  runners: [auto, coveringMethod("scenario-mip", { baseline: true, timeLimit: 30 })],
}));
const pairs = (runner: string): Pair[] => races.map(({ name }) => [name, runner]);

const tenTimesFaster: Claim = {
  text: "at 10,000 scenarios auto proves all five files in at most a tenth of the time of the scenario MIP",
  needs: [...pairs("auto"), ...pairs("scenario-mip")],
  test(...answers) {
    const [own, others] = [answers.slice(0, races.length), answers.slice(races.length)];
    const [time, baseline] = [own, others].map((group) => group.reduce((sum, { seconds }) => sum + seconds, 0));
    return {
      held: own.every(({ status }) => status === "optimal") && baseline >= 10 * time,
      figure: `${others.some(({ limit }) => limit) ? "over " : ""}${(baseline / time).toFixed(1)} times as fast`,
    };
  },
};

export default {
  summary: "Probabilistic set covering on OR-Library matrices, at 10,000 and at a million scenarios",
  cases: [...races, instance("scp41", 1e6, 398), instance("scp41", 1e4, 369, 10), instance("scp41", 1e6, 368, 10)],
  runners: [auto],
  claims: [
    ...Object.entries({ plain: 398, blocks: 368 }).flatMap(([model, optimum]) => {
      const million: Pair = [`scp41-${model}-1000000`, "auto"];
      return [
        proves(million),
        reproduces(million, optimum, 1e-6),
        memoryUnder(million, HALF_GIGABYTE),
        timeAtMost(million, 10, [`scp41-${model}-10000`, "auto"]),
      ];
    }),
    tenTimesFaster,
  ],
  sense: () => "min",
  recheck: recheckCovering,
} satisfies Suite<SetCoveringProblem, CoveringResult>;
