import { Worker } from "node:worker_threads";
import type { Thread, ThreadListener } from "./thread.js";

export function startThread({ onMessage, onDeath }: ThreadListener): Thread {
  // A worker inherits Node's flags, and with the one for `node --eval` it refuses to load a file.
  const evaluating = process.execArgv.some((flag) => flag.startsWith("--input-type"));
  const worker = new Worker(new URL("./node-worker.js", import.meta.url), evaluating ? { execArgv: [] } : {});
  worker.on("message", onMessage);
  worker.on("error", (error) => onDeath(error.message));
  worker.on("exit", (code) => onDeath(`it exited with code ${code}`));
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    terminate: () => void worker.terminate(),
  };
}
