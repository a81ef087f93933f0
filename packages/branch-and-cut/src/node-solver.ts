/** The loop at one node: propagate, solve and price, enforce, separate, look for points, branch. */
import type { OptimalSolution } from "@chancery/lp";
import { Branching } from "./branching.js";
import { Diving } from "./diving.js";
import { Enforcement, type Verdict } from "./enforcement.js";
import type { Formulation } from "./formulation.js";
import { solveByMips } from "./mip-rounds.js";
import { PluginHost } from "./plugin-host.js";
import { Pricing } from "./pricing.js";
import { probe } from "./probing.js";
import { Propagation } from "./propagation.js";
import { ReducedCostFixing } from "./reduced-cost-fixing.js";
import { Separation } from "./separation.js";
import type { TreeNode } from "./tree-node.js";
import type { Workspace } from "./workspace.js";

/** A node whose LP fails is split blindly, but not more often than this along one path. */
const MOST_FAILURES = 3;

/** `closed`: its bound has reached the threshold. `halted`: it is still open. `abandoned` gives the reason. */
export type NodeResult = "closed" | "halted" | readonly TreeNode[] | { readonly abandoned: string };

interface Optimum {
  readonly solution: OptimalSolution;
  /** Whether its value is a bound, which under pricing it need not be. */
  readonly proven: boolean;
}

export class NodeSolver {
  private readonly hosts: readonly PluginHost[];
  private readonly propagation: Propagation;
  private readonly enforcement: Enforcement;
  private readonly separation: Separation;
  private readonly pricing: Pricing;
  private readonly fixing: ReducedCostFixing;
  private readonly branching: Branching;
  private readonly diving: Diving;

  constructor(
    private readonly workspace: Workspace,
    { plugins = [], columns, interior }: Formulation,
  ) {
    const probeNode = (node: TreeNode): number => probe(workspace, this.enforcement, node) ?? node.bound;
    this.hosts = plugins.map((plugin, slot) => new PluginHost(plugin, slot, workspace, probeNode));
    this.propagation = new Propagation(workspace, this.hosts);
    this.enforcement = new Enforcement(workspace, this.hosts);
    this.separation = new Separation(workspace, this.hosts, interior);
    this.pricing = new Pricing(workspace, this.hosts);
    this.fixing = new ReducedCostFixing(workspace, columns.cost.length);
    this.branching = new Branching(workspace, this.enforcement, columns.priority);
    this.diving = new Diving(workspace, this.propagation, this.enforcement, this.branching.pseudocosts);
  }

  /** Solves the current node. */
  solve(): NodeResult {
    const { workspace, enforcement } = this;
    const { relaxation, settings, domain } = workspace;
    const node = workspace.path.current;
    this.fixing.fromRoot();
    this.separation.startNode();
    let purgedAt = -Infinity;
    for (let first = true; ; first = false) {
      const optimum = this.optimise(node);
      if (typeof optimum === "string" || !("solution" in optimum)) return optimum;
      const { solution, proven } = optimum;
      const { x, objective } = solution;
      relaxation.age(solution);
      workspace.starts.observe(solution);
      // Cuts leave only when the value has risen, so that no point can come back.
      if (objective > purgedAt + 1e-7 * Math.max(1, Math.abs(objective))) {
        relaxation.purge(solution, settings.cutAge);
        purgedAt = objective;
      }
      if (node.depth === 0) workspace.report();

      const verdict = workspace.isIntegral(x) ? enforcement.judge(x) : undefined;
      if (verdict === "cut") continue;
      if (verdict === "passed" && proven) workspace.settle(objective);
      if (first && node.depth === 0) this.findPoints(x);
      if (workspace.pruned) return "closed";
      if (verdict === "undecided") return this.undecided("a point");
      if (domain.excludes(x) || this.separation.round(solution) || domain.excludes(x)) continue;

      if (!(first && node.depth === 0)) this.findPoints(x);
      if (proven && !workspace.pruned && !domain.excludes(x)) this.fixing.atNode(solution);
      if (!this.propagation.run()) return "closed";
      if (domain.excludes(x)) continue;
      const result = settings.driver === "mip" ? this.finishByMips(solution, verdict) : this.split(solution, verdict);
      if (result !== "tightened") return result;
    }
  }

  /** Solves the node's LP until its columns are priced and its rays cut off. */
  private optimise(node: TreeNode): Optimum | NodeResult {
    const { workspace, pricing } = this;
    const { relaxation, hasPricers, ledger } = workspace;
    while (this.propagation.run()) {
      if (workspace.halted) return "halted";
      const cutoff = hasPricers ? Infinity : workspace.horizon;
      const answer = relaxation.solveLp(cutoff);
      switch (answer.status) {
        case "optimal": {
          // Once the node's bound meets the LP's value, pricing cannot raise it.
          const futile = hasPricers && node.depth > 0 && ledger.roundUp(node.bound) > answer.objective;
          const priced = futile ? "incomplete" : pricing.priceOptimum(answer);
          if (priced === "added") continue;
          const proven = priced === "complete" && !workspace.ray;
          if (proven) node.raiseBound(answer.bound);
          this.branching.observe(node, answer.objective);
          node.failures = 0;
          return workspace.pruned ? "closed" : { solution: answer, proven };
        }
        case "cutoff":
          this.branching.observe(node, cutoff);
          node.raiseBound(cutoff);
          return "closed";
        case "infeasible": {
          const priced = pricing.priceInfeasible(answer.farkas);
          if (priced === "added") continue;
          if (priced === "complete") node.raiseBound(Infinity);
          this.branching.observe(node, Infinity);
          if (workspace.pruned) return "closed";
          return workspace.halted ? "halted" : { abandoned: "Pricing could not decide whether a node is feasible." };
        }
        case "unbounded": {
          const result = this.onRay(answer.ray);
          if (result) return result;
          continue;
        }
        case "stopped":
          if (!hasPricers && !workspace.ray) node.raiseBound(Math.min(answer.bound, cutoff));
          return workspace.outOfTime() ? "halted" : this.afterFailure(node, "it stopped early");
        case "failed":
          return this.afterFailure(node, answer.message);
      }
    }
    return "closed";
  }

  /** Undefined if the LP should be solved again. */
  private onRay(ray: Float64Array): NodeResult | undefined {
    const { workspace } = this;
    const { relaxation, ledger } = workspace;
    const verdict = this.enforcement.judgeRay(ray);
    if (verdict === "cut") return undefined;
    if (verdict === "undecided") return this.undecided("an unbounded direction");
    if (workspace.ray || (workspace.hasPricers && ledger.keeper.bestCost === Infinity)) {
      return { abandoned: "The relaxation is unbounded, and no feasible point is known." };
    }
    workspace.ray = ray;
    relaxation.model.setCosts(new Float64Array(relaxation.model.columnCount));
    return undefined;
  }

  private undecided(what: string): NodeResult {
    if (this.workspace.halted) return "halted";
    return { abandoned: `The search is incomplete: ${this.enforcement.undecidedBy} could not decide on ${what}.` };
  }

  private afterFailure(node: TreeNode, message: string): NodeResult {
    const children = node.failures < MOST_FAILURES ? this.branching.onAnyColumn() : undefined;
    if (!children) return { abandoned: `The solver failed on a part of the search (${message}).` };
    for (const child of children) child.failures = node.failures + 1;
    return children;
  }

  private findPoints(x: Float64Array): void {
    for (const host of this.hosts) {
      if (host.plugin.findPoints && !this.workspace.pruned) host.plugin.findPoints(x, host.call());
    }
  }

  private finishByMips(solution: OptimalSolution, verdict: Verdict | undefined): NodeResult | "tightened" {
    const { workspace } = this;
    // The backend has no better answer to an integral LP optimum than the same point.
    if (verdict) return this.split(solution, verdict);
    workspace.relaxation.purge(solution, 1, true);
    workspace.noteRootBound();
    const result = solveByMips(workspace, this.propagation, this.enforcement, this.separation);
    if (typeof result === "string") return result;
    const { x } = result;
    const leaks = x && workspace.domain.integerColumns.some((column) => Math.abs(x[column] % 1) > 0);
    const children = x && (this.askRules(x) ?? (leaks ? this.branching.onAnyColumn(x) : undefined));
    return children ?? this.branching.onAnyColumn(solution.x) ?? "tightened";
  }

  /** `verdict` is undefined for a fractional point. */
  private split(solution: OptimalSolution, verdict: Verdict | undefined): NodeResult | "tightened" {
    const { workspace, branching } = this;
    const { domain } = workspace;
    const node = workspace.path.current;
    node.start = workspace.starts.save();
    if (!verdict) this.diving.consider(solution);
    if (workspace.pruned) return "closed";
    const children = this.askRules(solution.x) ?? (verdict ? undefined : branching.onFractional(solution));
    if (children) return children;
    const forced = branching.onAnyColumn(solution.x);
    if (forced) return forced;
    if (!workspace.hasPricers && domain.lower.every((lower, column) => lower === domain.upper[column])) {
      if (domain.lower.some((value, column) => Math.abs(value - solution.x[column]) >= 0.5 && domain.integer[column])) {
        return "tightened";
      }
      // The node is one point, and the keeper or a plug-in has ruled on it.
      node.raiseBound(Infinity);
      return "closed";
    }
    return { abandoned: "A point that the solver takes for feasible failed the check, and no cut removes it." };
  }

  private askRules(x: Float64Array): TreeNode[] | undefined {
    for (const host of this.hosts) {
      const children = host.plugin.branch?.(x, host.call());
      if (children) return children.map((child) => host.nodeOf(child));
    }
    return undefined;
  }
}
