import { EDIT_CASES } from "./conformance/edit-cases.js";
import { INPUT_CASES } from "./conformance/input-cases.js";
import { LIMIT_CASES } from "./conformance/limit-cases.js";
import { MIP_CASES } from "./conformance/mip-cases.js";
import { RANDOM_CASES } from "./conformance/random-cases.js";
import { SCALE_CASES } from "./conformance/scale-cases.js";
import { STATUS_CASES } from "./conformance/status-cases.js";
import { type Cases, Workbench } from "./conformance/workbench.js";
import type { Backend } from "./contract.js";

/** One check of the contract. */
export interface ConformanceCase {
  readonly name: string;
  /** Throws if the backend breaks the contract. Random cases draw their models from `seed`, a whole number. */
  run(backend: Backend, seed?: number): void;
}

/** The checks that every backend must pass. They need no test framework, and honour the backend's capabilities. */
export function conformanceCases(): ConformanceCase[] {
  const topics: Record<string, Cases> = {
    status: STATUS_CASES,
    edits: EDIT_CASES,
    mip: MIP_CASES,
    limits: LIMIT_CASES,
    scale: SCALE_CASES,
    "bad input": INPUT_CASES,
    random: RANDOM_CASES,
  };
  return Object.entries(topics).flatMap(([topic, cases]) =>
    Object.entries(cases).map(([name, check]) => ({
      name: `${topic}: ${name}`,
      run(backend: Backend, seed = 1): void {
        const bench = new Workbench(backend, seed);
        try {
          check(bench);
        } finally {
          bench.dispose();
        }
      },
    })),
  );
}
