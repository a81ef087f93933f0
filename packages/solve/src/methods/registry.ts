import { checkProblem, InputError, type LinearProblem } from "@chancery/core";
import { suggest } from "../suggest.js";
import { alsoXMethods } from "./also-x.js";
import { autoMethods } from "./auto.js";
import { cvarMethods } from "./cvar.js";
import { cvarScaledMethods } from "./cvar-scaled.js";
import { exactMethods } from "./exact.js";
import { heuristicMethods } from "./heuristics.js";
import { iisMethods } from "./iis.js";
import type { Method, MethodDescription } from "./method.js";
import { pEfficientMethods } from "./p-efficient.js";
import { partitionMethods } from "./partition.js";
import { scenarioMethods } from "./scenario.js";

/** One list per family, in the order in which users see them. */
const FAMILIES: readonly (readonly Method[])[] = [
  autoMethods,
  cvarMethods,
  cvarScaledMethods,
  alsoXMethods,
  heuristicMethods,
  scenarioMethods,
  exactMethods,
  partitionMethods,
  iisMethods,
  pEfficientMethods,
];

/** A method of `solve`, as plain data. */
export interface MethodInfo extends MethodDescription {
  /** Whether the problem has a shape that the method takes. Absent when no problem was given. */
  readonly fits?: boolean;
  /** Why not. */
  readonly obstacle?: string;
}

/** Describes every method and, given a problem, says which of them fit it. Loads no method and no solver. */
export function listMethods(problem?: LinearProblem): MethodInfo[] {
  if (problem !== undefined) checkProblem(problem);
  return FAMILIES.flat().map((method) => {
    const { name, summary, source, guarantee, settings } = method;
    const obstacle = problem && method.obstacle(problem);
    return {
      ...{ name, summary, source, guarantee, settings: structuredClone(settings) },
      ...(problem && { fits: obstacle === undefined }),
      ...(obstacle && { obstacle }),
    };
  });
}

export function findMethod(name: string): Method {
  const methods = FAMILIES.flat();
  const method = methods.find((candidate) => candidate.name === name);
  if (method) return method;
  const names = methods.map((candidate) => candidate.name);
  throw new InputError(`there is no method "${name}"`, { remedy: suggest(String(name), names, "methods") });
}
