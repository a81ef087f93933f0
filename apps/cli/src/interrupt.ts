import { EXIT } from "./exit.js";

/** Under `npm run` one Ctrl-C arrives twice, from the terminal and from npm. */
const ECHO_MS = 1000;

/** From now on Ctrl-C and SIGTERM abort the signal instead of ending the process. A later one does end it. */
export function abortOnInterrupt(controller: AbortController): void {
  let firstAt: number | undefined;
  const interrupt = (): void => {
    firstAt ??= performance.now();
    if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT.interrupted);
    controller.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
}
