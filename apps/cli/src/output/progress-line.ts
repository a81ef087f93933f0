import type { Progress } from "@chancery/core";
import { printable } from "./terminal.js";
import { figure, percent } from "./text.js";

const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";

/** One line that is redrawn in place, and only on a terminal. Its clock runs on while the solver is silent. */
export class ProgressLine {
  private latest?: Progress;
  private latestAt = 0;
  private timer?: ReturnType<typeof setInterval>;

  constructor(private readonly stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">) {}

  update(progress: Progress): void {
    if (!this.stream.isTTY || process.env.TERM === "dumb") return;
    this.latest = progress;
    this.latestAt = performance.now();
    this.timer ??= setInterval(() => this.draw(), REDRAW_MS);
  }

  clear(): void {
    if (this.timer === undefined) return;
    clearInterval(this.timer);
    this.timer = undefined;
    this.stream.write(CLEAR_LINE);
  }

  private draw(): void {
    if (!this.latest) return;
    const { stage, seconds, objective, bound, gap } = this.latest;
    const line = [
      `${(seconds + (performance.now() - this.latestAt) / 1000).toFixed(1)} s`,
      `best ${objective === null ? "none" : figure(objective)}`,
      `bound ${bound === null ? "none" : figure(bound)}`,
      ...(gap === null ? [] : [`gap ${percent(gap, 2)}`]),
      printable(stage),
    ].join("  ");
    // A line that wraps cannot be redrawn.
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }
}
