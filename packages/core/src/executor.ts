/** A pure function of plain data. An executor that runs it on another thread or machine finds it by name. */
export interface Job<Shared, Input, Output> {
  readonly name: string;
  run(shared: Shared, input: Input): Output;
}

/** Runs one job on many inputs. Outputs keep the order of the inputs, and do not depend on where they were computed. */
export interface Executor {
  /** How many inputs can be worked on at once. */
  readonly width: number;
  map<Shared, Input, Output>(
    job: Job<Shared, Input, Output>,
    shared: Shared,
    inputs: readonly Input[],
  ): Promise<Output[]>;
}

/** Runs jobs one after another on the calling thread. */
export const serialExecutor: Executor = {
  width: 1,
  map: async (job, shared, inputs) => inputs.map((input) => job.run(shared, input)),
};
