import { cvar } from "@chancery/cvar";
import { backends, expectSound, forSmallProblems } from "@chancery/test-kit";
import { describe, expect, test } from "vitest";
import { alsoX, alsoXSharp } from "../src/index.js";

describe.each(backends)("on $name", (backend) => {
  test.each([{}, { quadratic: true, boxed: true }])("sound and never worse than CVaR: %j", (traits) => {
    forSmallProblems({ runs: 30, ...traits }, (problem, truth) => {
      const cautious = cvar(problem, { backend });
      for (const method of [alsoX, alsoXSharp]) {
        const result = method(problem, { backend });
        expectSound(problem, result, truth);
        if (cautious.objective === null || result.status === "unbounded") continue;
        const loss = (problem.sense === "min" ? 1 : -1) * (result.objective - cautious.objective);
        expect(loss).toBeLessThanOrEqual(1e-5 * (1 + Math.abs(cautious.objective)));
      }
    });
  });
});
