import type { Backend } from "@chancery/lp";
import type { Outcome, Settings } from "../src/index.js";
import { randomPlugins } from "./plugins.js";
import { enumerate, randomMip, searchOf, seeded } from "./random-mip.js";

/** Solves a random MIP with random plug-ins and settings, in random instalments. */
export function solveAtRandom(backend: Backend, driver: Settings["driver"], seed: number) {
  const mip = randomMip(seed);
  const random = seeded(seed + 1);
  const pick = <T>(...choices: T[]) => choices[random(0, choices.length - 1)];
  const gap = pick(0, 0, 1e-4, 0.1);
  const settings = {
    driver,
    gap,
    rootRounds: pick(0, 1, Infinity),
    nodeRounds: pick(0, 1, 3),
    cutsPerRound: pick(1, 100),
    cutAge: pick(0, 10),
    reliability: pick(0, 2),
    divingShare: pick(0, 0, 1),
    memoryLimit: pick(0, 0.002, 256),
  };
  const { search, keeper, model } = searchOf(backend, mip, randomPlugins(mip, random), settings, {
    cutoffFree: pick(true, false),
    columns: {
      ...mip,
      priority: pick(
        undefined,
        mip.cost.map(() => random(0, 1)),
      ),
    },
    interior: pick(undefined, mip.lower),
  });
  const limits = pick({}, {}, { nodeLimit: 2 }, { iterationLimit: 3 }, { pause: () => true });
  let outcome: Outcome;
  let runs = 0;
  do {
    outcome = search.run(++runs < 40 ? limits : {});
    if (runs < 4 && random(0, 3) === 0) search.restart();
  } while (outcome.status === "stopped" || outcome.status === "paused");
  model.dispose();
  return { outcome, keeper, gap, optimum: enumerate(mip), statistics: search.statistics };
}
