import type { Command } from "commander";
import { definePath } from "../interdict/path.js";
import { defineReliability } from "../interdict/reliability.js";

export function define(command: Command): void {
  command.description("Find the arcs of a network whose loss, delay or guarding matters most.");
  definePath(command.command("path"));
  defineReliability(command.command("reliability"));
}
