import type { Solution } from "../contract.js";

export function assert(condition: unknown, claim: string): asserts condition {
  if (!condition) throw new Error(`Expected ${claim}`);
}

export function assertClose(actual: number, expected: number, name: string, tolerance = 1e-6): void {
  const close = Math.abs(actual - expected) / Math.max(1, Math.abs(expected)) <= tolerance;
  assert(actual === expected || close, `${name} to be ${expected}, not ${actual}`);
}

export function assertAllClose(actual: ArrayLike<number>, expected: ArrayLike<number>, name: string): void {
  assert(actual.length === expected.length, `${name} to have ${expected.length} entries, not ${actual.length}`);
  for (let i = 0; i < actual.length; i++) assertClose(actual[i], expected[i], `${name}[${i}]`);
}

export function withStatus<S extends Solution["status"]>(solution: Solution, status: S): Solution & { status: S } {
  assert(solution.status === status, `status ${status}, not ${solution.status}`);
  return solution as Solution & { status: S };
}

export function assertThrows(action: () => unknown, kind: new (...args: never[]) => Error): void {
  try {
    action();
  } catch (error) {
    assert(error instanceof kind, `${action} to throw ${kind.name}, not ${error}`);
    return;
  }
  assert(false, `${action} to throw ${kind.name}`);
}
