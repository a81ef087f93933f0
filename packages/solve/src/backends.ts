import { UnsupportedError } from "@chancery/core";
import type { Backend } from "@chancery/lp";

/** The solvers that `solve` can load. `glpk` needs Node and the package `@chancery/backend-glpk`. */
export type BackendName = "highs" | "glpk";

export const BACKEND_NAMES: readonly BackendName[] = ["highs", "glpk"];

/** GLPK is under the GPL. Its adapter is named in a variable, so that no bundler follows the import. */
const GLPK_PACKAGE = "@chancery/backend-glpk";

export async function loadBackend(name: BackendName, wasmUrl?: string): Promise<Backend> {
  if (name === "highs") return (await import("@chancery/backend-highs")).loadHighs({ wasmUrl });
  const adapter: { loadGlpk(): Promise<Backend> } = await import(
    /* @vite-ignore */ /* webpackIgnore: true */ GLPK_PACKAGE
  ).catch((error: Error) => {
    if (!error.message.includes(GLPK_PACKAGE)) throw error;
    throw new UnsupportedError(
      `the backend glpk needs Node and the package ${GLPK_PACKAGE}, which was not found`,
      "Install it beside Chancery (it brings GLPK, under the GPL), or use the backend highs",
    );
  });
  return adapter.loadGlpk();
}
