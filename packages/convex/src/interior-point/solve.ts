/** The interior-point method with its second attempts: other units, other regularisation, and cleaner certificates. */
import type { Budget } from "../budget.js";
import { balancedAt, type ConicProgram } from "../conic-program.js";
import type { ConvexOptimum, ConvexProgram, Outcome } from "../program.js";
import { proveInfeasible, proveUnbounded } from "./auxiliary-programs.js";
import { runInteriorPoint, type Settings } from "./run.js";

const FIRST: Settings = { units: { primal: 1, dual: 1 }, regularisation: 1e-10 };
const REGULARISATIONS = [1e-10, 1e-13, 1e-8];

export function solveByInteriorPoint(program: ConvexProgram, conic: ConicProgram, budget: Budget): Outcome {
  let run = runInteriorPoint(conic, FIRST, budget);
  if (run.outcome.status !== "failed") return run.outcome;
  const solveAuxiliary = (auxiliary: ConicProgram): ConvexOptimum | undefined =>
    runInteriorPoint(auxiliary, FIRST, budget).nearest;
  const findCertificate = (): Outcome | undefined =>
    proveInfeasible(conic, solveAuxiliary) ?? proveUnbounded(program, conic, solveAuxiliary);
  const { diverged } = run;
  const certificate = diverged ? findCertificate() : undefined;
  if (certificate) return certificate;
  for (const regularisation of REGULARISATIONS) {
    const { nearest, units = FIRST.units } = run;
    const balanced = nearest ? balancedAt(conic, program, nearest.x) : conic;
    run = runInteriorPoint(balanced, { units, regularisation }, budget);
    if (run.outcome.status !== "failed") return run.outcome;
  }
  return (diverged ? undefined : findCertificate()) ?? { status: budget.exhausted() ? "stopped" : "failed" };
}
