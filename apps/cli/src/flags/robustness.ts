import { InputError, type WassersteinBall } from "@chancery/core";
import { type Command, Option } from "commander";
import { decimal } from "./values.js";

const NORMS = { "1": 1, "2": 2, inf: "inf" } as const;

export interface RobustnessFlags {
  readonly wasserstein?: number;
  readonly norm?: keyof typeof NORMS;
}

export function addRobustnessFlags(command: Command): void {
  command
    .optionsGroup("Robustness:")
    .option("--wasserstein <radius>", "keep the risk even if each scenario is off by up to this much", decimal)
    .addOption(new Option("--norm <norm>", "how that distance is measured (default: 2)").choices(Object.keys(NORMS)));
}

export function ballOf({ wasserstein, norm }: RobustnessFlags): WassersteinBall | undefined {
  if (wasserstein !== undefined) return { radius: wasserstein, norm: norm && NORMS[norm] };
  if (norm) throw new InputError("--norm measures a Wasserstein radius", { remedy: "Give one with --wasserstein" });
  return undefined;
}
