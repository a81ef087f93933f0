import { checkNonlinearProblem, InputError } from "@chancery/core";
import { compileNonlinear, drawScenarios, nonlinearJudge } from "@chancery/core/internal";
import { describe, expect, test } from "vitest";

const constraints = ([a, b], [size], out) => out.set([size * a * a - 4, a - b * size]);
const least = {
  kind: "nonlinear",
  sense: "max",
  variables: [
    { name: "a", lower: 0, upper: 2 },
    { name: "b", lower: 0, upper: 3 },
  ],
  objective: ([a, b]) => a * b,
  scenarios: [[1], [2], [4], [9]],
  chance: [{ risk: 0.25, rows: 2, constraints }],
};
const withRows = (more) => ({ ...least, chance: [{ ...least.chance[0], ...more }] });
const check = (problem, x) => nonlinearJudge(compileNonlinear(problem)).check(x);

describe("the check", () => {
  test("takes the least form, and one with a sampler in place of the table", () => {
    expect(() => checkNonlinearProblem(least)).not.toThrow();
    expect(() =>
      checkNonlinearProblem({ ...least, scenarios: undefined, sampler: { width: 1, draw() {} } }),
    ).not.toThrow();
  });

  test.each([
    [{ kind: "linear" }, /not a nonlinear problem/],
    [{ sense: undefined }, /sense must be one of min, max/],
    [{ variables: ["a"] }, /"variables" must be a list of objects/],
    [{ variables: [{ name: "a" }, { name: "a" }] }, /two variables are named "a"/],
    [{ variables: [{ name: "a", upper: "3" }] }, /upper bound of variable "a"/],
    [{ variables: [{ name: "a", integer: true }] }, /must be continuous/],
    [{ objective: [1, 2] }, /objective must be a function, or \{ linear \}/],
    [{ objective: { linear: [1] } }, /list of 2 numbers/],
    [{ gradient: 3 }, /gradient of the objective must be a function/],
    [{ linear: [{ coefficients: [1, 1] }] }, /neither a lower nor an upper side/],
    [{ fixed: [{ name: "f", rows: 1 }] }, /fixed constraint "f" needs a function/],
    [withRows({ rows: undefined }), /number of rows of chance constraint 1/],
    [withRows({ risk: 95 }), /risk of chance constraint 1/],
    [{ scenarios: undefined }, /needs scenarios or a sampler/],
    [{ scenarios: [1, 2] }, /scenario 1 must be a list/],
    [{ scenarios: [[1], [1, 2]] }, /scenario 2 must be a list of 1 number/],
    [{ scenarios: [[1], [Number.NaN]] }, /entry 1 of scenario 2 is NaN/],
    [{ weights: [1, 1, -1, 1] }, /scenario 3 has the weight -1/],
    [{ weights: [0, 0, 0, 0] }, /sum to 0/],
  ])("refuses case %#", (change, message) => {
    expect(() => checkNonlinearProblem({ ...least, ...change })).toThrow(InputError);
    expect(() => checkNonlinearProblem({ ...least, ...change })).toThrow(message);
  });
});

describe("the judge", () => {
  test("moves a point onto its bounds, and counts what fails", () => {
    expect(check(least, [1, 5])).toEqual({ x: Float64Array.of(1, 3), cost: -3, violations: [0.25] });
    expect(check(least, [1.001, 3])).toBeUndefined();
    expect(check(least, [Number.NaN, 3])).toBeUndefined();
    expect(check({ ...least, weights: [4, 4, 1, 1] }, [1.2, 3]).violations).toEqual([expect.closeTo(0.2, 12)]);
  });

  test("holds a point to the linear and the fixed constraints", () => {
    const linear = [{ coefficients: [1, 1], upper: 3 }];
    expect([2, 2.1].map((b) => check({ ...least, linear }, [1, b]) !== undefined)).toEqual([true, false]);
    const fixed = [{ rows: 1, equality: true, constraints: ([, b], out) => out.fill(b * b - 4) }];
    expect([1.9, 2, 2.1].map((b) => check({ ...least, fixed }, [1, b]) !== undefined)).toEqual([false, true, false]);
  });

  const thrower = (_, [size], out) => {
    if (size === 4) throw new RangeError("too large");
    out.fill(0);
  };
  test.each([
    [
      withRows({ name: "c", constraints: thrower }),
      /"c" threw "too large" at the point a = 1, b = 2 in scenario 3, \[4\]/,
    ],
    [withRows({ rows: 3 }), /gave NaN in out\[2\] at the point a = 1, b = 2 in scenario 1/],
    [{ ...least, objective: () => null }, /the objective gave NaN at the point a = 1, b = 2\./],
    [{ ...least, objective: (x) => x.fill(0)[0] }, /changed the point/],
  ])("reports a function that misbehaves: %#", (problem, message) => {
    expect(() => check(problem, [1, 2])).toThrow(InputError);
    expect(() => check(problem, [1, 2])).toThrow(message);
  });
});

test("derivatives are the user's own, or differences that stay within the bounds", () => {
  const x = Float64Array.of(2, 0);
  const guarded = (point, line, out) => (point[0] > 2 || point[1] < 0 ? undefined : constraints(point, line, out));
  const { blocks, cost } = compileNonlinear(withRows({ constraints: guarded }));
  expect([...blocks[0].rows.jacobian(x, [3])]).toEqual([12, 0, 1, -3].map((value) => expect.closeTo(value, 5)));
  expect(cost.jacobian(x)[1]).toBeCloseTo(-2, 6);
  const own = compileNonlinear({
    ...withRows({ jacobian: (_, __, out) => out.set([7]) }),
    gradient: (_, out) => out.fill(5),
  });
  expect([...own.blocks[0].rows.jacobian(x, [3]), ...own.cost.jacobian(x)]).toEqual([7, 0, 0, 0, -5, -5]);
});

test("a sampler must fill its scenario", () => {
  const random = { uniform: () => 0.5, normal: () => 0 };
  const draw = (source, out) => out.set([source.uniform()]);
  expect(drawScenarios({ width: 1, draw }, 2, random)).toEqual([Float64Array.of(0.5), Float64Array.of(0.5)]);
  expect(() => drawScenarios({ width: 2, draw }, 2, random)).toThrow(/sampler gave NaN in out\[1\]/);
});
