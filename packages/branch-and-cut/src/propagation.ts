import type { PluginHost } from "./plugin-host.js";
import type { Workspace } from "./workspace.js";

/** Bounds on continuous columns can creep for ever. */
const MOST_PASSES = 20;

/** Runs the propagators until none has anything to add. */
export class Propagation {
  private readonly hosts: readonly PluginHost[];
  private node = -1;
  private version = -1;
  private horizon = Infinity;

  constructor(
    private readonly workspace: Workspace,
    hosts: readonly PluginHost[],
  ) {
    this.hosts = hosts.filter((host) => host.plugin.propagate);
  }

  /** Says whether the current node survives. */
  run(): boolean {
    const { workspace } = this;
    const { domain } = workspace;
    const node = workspace.path.current;
    if (workspace.pruned) return false;
    for (let pass = 0; pass < MOST_PASSES && this.hosts.length > 0; pass++) {
      const { horizon } = workspace;
      if (this.node === node.id && this.version === domain.version && this.horizon === horizon) break;
      this.node = node.id;
      this.version = domain.version;
      this.horizon = horizon;
      for (const host of this.hosts) {
        if (host.plugin.propagate?.(host.call()) === "infeasible") node.bound = Infinity;
        if (workspace.pruned) return false;
      }
    }
    return true;
  }
}
