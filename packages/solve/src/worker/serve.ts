import { InternalError } from "@chancery/core";
import { loadBackend } from "../backends.js";
import { findMethod } from "../methods/list.js";
import { packError } from "./errors.js";
import type { HostMessage, Post } from "./protocol.js";
import { runTask, type Tools } from "./run-task.js";

/** The worker's side of the protocol. Returns the function that takes each message from the host. */
export function serve(post: Post): (message: HostMessage) => void {
  let tools: Tools | undefined;
  const handle = async (message: HostMessage): Promise<void> => {
    if (message.type === "load") {
      const load: Tools["reloadBackend"] = () => loadBackend(message.backend, message.wasmUrl);
      const [backend, method] = await Promise.all([load(), findMethod(message.method, message.kind).load()]);
      tools = { method, backend, reloadBackend: load };
      post({ type: "ready" });
    } else if (tools) {
      post({ type: "result", result: await runTask(message.task, tools, post) });
    } else {
      throw new InternalError("the worker was given a problem before it was ready");
    }
  };
  return (message) => void handle(message).catch((error) => post({ type: "error", error: packError(error) }));
}
