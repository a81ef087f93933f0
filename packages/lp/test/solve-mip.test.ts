import { loadGlpk } from "@chancery/backend-glpk";
import { loadHighs } from "@chancery/backend-highs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { HighsEngine } from "../../backend-highs/src/engine.js";
import { enumerate } from "../src/conformance/enumerate.js";
import { atLeast, atMost, column, integer } from "../src/conformance/twin.js";
import { times, Workbench } from "../src/conformance/workbench.js";
import { mipOptimum } from "../src/solutions.js";

afterEach(() => vi.restoreAllMocks());

/** Four plants, each with an output of at most `large` times its switch. */
function fixedCharge(bench, large) {
  const unit = (index, value) => times(4, (k) => (k === index ? value : 0));
  const outputs = () => [...times(4, () => bench.draw(1, 5)), 0, 0, 0, 0];
  return bench.model(
    [...times(4, () => column(bench.draw(-3, 6))), ...times(4, () => integer(bench.draw(1, 30)))],
    [
      ...times(4, (plant) => atMost([...unit(plant, 1), ...unit(plant, -large)], 0)),
      atLeast(outputs(), bench.draw(1, 20)),
      atMost(outputs(), bench.draw(20, 40)),
    ],
  );
}

test.each([1e5, 1e7, 1e9])("fixed charges with M = %d match enumeration on both backends", async (large) => {
  for (const load of [loadHighs, loadGlpk]) {
    const bench = new Workbench(await load(), 1);
    for (let trial = 0; trial < 6; trial++) {
      const twin = fixedCharge(bench, large);
      twin.optimum(enumerate(bench, twin));
    }
    bench.dispose();
  }
});

describe("a solver's answer", () => {
  const answerWith = (make) => vi.spyOn(HighsEngine.prototype, "mipAnswers").mockImplementation((data) => [make(data)]);
  const leaky = async () =>
    new Workbench(await loadHighs(), 1).model([column(-2, 0, 1), integer(1)], [atMost([1, -1e5], 0)]);

  test("that leaks is not believed, though its bound is", async () => {
    const twin = await leaky();
    answerWith((data) => mipOptimum(data, Float64Array.of(1, 1e-5)));
    twin.optimum(-1);
    expect(twin.solve({ nodeLimit: 0 })).toMatchObject({ status: "stopped", objective: 0, bound: -2 + 1e-5 });
  });

  test("that is off in its continuous columns is mended without a search", async () => {
    const twin = await leaky();
    answerWith((data) => mipOptimum(data, Float64Array.of(1e-3, 1e-8), -1e-10));
    twin.setCost(0, 0);
    expect([...twin.optimum(0, { nodeLimit: 0 }).x]).toEqual([0, 0]);
  });
});

test("the careful search honours gaps, cutoffs and node limits", async () => {
  vi.spyOn(HighsEngine.prototype, "mipAnswers").mockReturnValue([]);
  const bench = new Workbench(await loadHighs(), 1);
  for (let trial = 0; trial < 5; trial++) {
    const twin = bench.knapsack(9, 2);
    const optimum = enumerate(bench, twin);
    twin.optimum(optimum, { cutoff: optimum + 0.5 });
    expect(twin.solve({ cutoff: optimum - 0.5 }).status).toBe("cutoff");
    const { objective, bound } = twin.optimum(undefined, { gap: 0.2 });
    expect(bound).toBeLessThanOrEqual(optimum);
    expect(objective - bound).toBeLessThanOrEqual(0.2 * -objective);
    for (const nodeLimit of [1, 5, 20]) expect(twin.solve({ nodeLimit }).bound).toBeLessThanOrEqual(optimum);
  }
  bench.dispose();
});
