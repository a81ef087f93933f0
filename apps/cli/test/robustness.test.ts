import { expect, test } from "vitest";
import { PLAN, workshop } from "./run.js";

test("a Wasserstein radius raises every demand by it, in solve and in export", async () => {
  const { run, json } = workshop();
  const robust = 2 * 13 + 3 * 1200.5;
  expect((await json(`solve ${PLAN} --wasserstein 0.5 --norm inf`)).objective).toBeCloseTo(robust);
  await run(`export ${PLAN} --wasserstein 0.5 --out robust.lp`);
  expect((await json("solve robust.lp")).objective).toBeCloseTo(robust);
});

test.each(["--wasserstein -1", "--norm 1"])("%s is refused", async (flags) => {
  expect(await workshop().run(`solve ${PLAN} ${flags}`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/radius/),
  });
});
