import fc from "fast-check";

/** Checks a property on seeds. The environment variable `SOAK` multiplies the number of runs and changes the seeds. */
export function forSeeds(runs: number, check: (seed: number) => void): void {
  const soak = Number(process.env.SOAK ?? 1);
  const seeds = fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 1e9 })));
  fc.assert(
    fc.property(seeds, (seed) => void check(seed)),
    { seed: soak, numRuns: runs * soak },
  );
}
