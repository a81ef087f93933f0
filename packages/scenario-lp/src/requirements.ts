import { UnsupportedError } from "@chancery/core";
import { blockRowName } from "@chancery/core/internal";
import type { LinearRun } from "./linear-run.js";

/** Throws an `UnsupportedError` that names the row, if one that may fail has a random coefficient. */
export function requireRandomRhsOnly({ program, method }: LinearRun): void {
  for (const block of program.blocks) {
    const row = block.layout.signs.findIndex((_, candidate) => block.hasRandomCoefficients(candidate));
    if (row < 0 || block.hard) continue;
    const name = blockRowName(program, block, row);
    throw new UnsupportedError(
      `${method} needs only right-hand sides to be random, and row "${name}" has a random coefficient`,
      "Use cvar-band or auto",
    );
  }
}
