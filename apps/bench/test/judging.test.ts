import { describe, expect, it } from "vitest";
import { atLeastAsGood, judge, memoryUnder, proves, reproduces, timeAtMost } from "../src/harness/claims.js";
import { crossCheck } from "../src/harness/cross-check.js";

const answer = (runner, fields) => ({
  ...{ case: "c", runner, backend: "highs", outcome: "answered", sense: "max", faults: [] },
  ...{ status: "feasible", objective: 100, bound: null, seconds: 1, megabytes: 50, ...fields },
});

describe("the cross-check", () => {
  const faults = (own, other, truth = {}) => crossCheck([answer("a", own), answer("b", other)], truth)[0].faults.join();
  const none = { status: "no-solution", objective: null };

  it("lets sound answers pass, rounding included", () => {
    expect(faults({ status: "optimal", bound: 100.005 }, { objective: 100.0051 }, { optimum: 100.005 })).toBe("");
    expect(faults({ sense: "min", bound: 90 }, { sense: "min", objective: 95 })).toBe("");
    expect(faults({ bound: 101 }, { objective: 200, faults: ["infeasible"] })).toBe("");
  });

  it.each([
    [{ bound: 101 }, { objective: 102 }, {}, /cuts off the point of b/],
    [{ sense: "min", bound: 99 }, none, { optimum: 98 }, /cuts off the known optimum/],
    [{}, none, { optimum: 99 }, /beats the known optimum/],
    [{}, none, { optimum: "infeasible" }, /known to be infeasible/],
    [{ status: "optimal", bound: 101 }, none, {}, /says optimal/],
    [{ status: "optimal" }, none, {}, /says optimal/],
    [{ ...none, status: "infeasible" }, {}, {}, /says infeasible/],
    [{ ...none, status: "unbounded" }, { bound: 200 }, {}, /says unbounded/],
    [{ bound: NaN }, none, {}, /bound is NaN/],
    [{ objective: null }, none, {}, /objective null/],
  ])("catches %j beside %j and %j", (own, other, truth, message) => {
    expect(faults(own, other, truth)).toMatch(message);
  });
});

describe("claims", () => {
  const [a, b] = ["a", "b"].map((runner) => ["c", runner]);
  const verdict = (claim, fields) => judge(claim, "highs", [answer("a", fields), answer("b")]).verdict;

  it.each([
    [reproduces(a, 100.004, 0.005), { objective: 99.99 }],
    [atLeastAsGood(a, b), { objective: 99.9 }],
    [atLeastAsGood(a, 99), { sense: "min" }],
    [timeAtMost(a, 2, b), { seconds: 2.1 }],
    [timeAtMost(a, 3, b), { limit: "time" }],
    [memoryUnder(a, 60), { megabytes: 60 }],
    [memoryUnder(a, 70), { status: "no-solution" }],
    [memoryUnder(a, 80), { faults: ["wrong"] }],
    [proves(a), { status: "feasible" }],
  ])("tell whether $text", (claim, fields) => {
    expect([verdict(claim, { status: "optimal" }), verdict(claim, fields)]).toEqual(["held", "not held"]);
  });

  it("are skipped only for want of a measurement", () => {
    const outcomes = ["skipped", "unsupported", "failed"].map((outcome) => verdict(proves(a), { outcome }));
    expect([...outcomes, verdict(proves(["c", "other"]))]).toEqual(["skipped", "not held", "not held", "skipped"]);
  });
});
