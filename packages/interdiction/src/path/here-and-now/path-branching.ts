/**
 * Branching on the here-and-now follower's path. A node is the start of a path, and its bound the LP value of making
 * that start a shortest one in expectation: its rows of the follower's dual hold with equality. For a whole path the
 * chance constraint is linear in x, which leaves a small covering MIP. Nodes are taken best first.
 */
import type { Run } from "@chancery/core/internal";
import { reversed, ShortestPaths } from "@chancery/graph";
import type { Backend, Model } from "@chancery/lp";
import { solveMip } from "../../network/mip.js";
import type { ModelDraft, Term } from "../../network/model.js";
import { pathLength } from "../instance.js";
import { addIndicators, type Choice, dualDraft } from "./choice.js";

/** No near tie is lost to rounding. */
const TIE_SLACK = 1e-8;

interface Start {
  readonly path: readonly number[];
  readonly end: number;
  readonly bound: number;
}

export function branchOnPaths(run: Run, choice: Choice, backend: Backend): void {
  const { graph, source, sink } = choice.instance;
  const { draft, rows } = dualDraft(choice);
  const mayBeTaken = startTest(choice);
  draft.withModel(backend, (model) => {
    // The empty path at the sink stands for a follower who is cut off.
    const ends = choice.canBeCutOff ? [source, sink] : [source];
    const open: Start[] = ends.map((end) => ({ path: [], end, bound: 0 }));
    let closedAt = Infinity;
    for (let start = open.pop(), nodes = 1; start && start.bound < run.bestCost; start = open.pop(), nodes++) {
      run.details.nodes = nodes;
      run.raiseBound(Math.min(start.bound, closedAt));
      if (run.finished) return;
      const { path, end, bound } = start;
      if (end === sink) {
        const whole = wholePathDraft(choice, path);
        if (whole) closedAt = Math.min(closedAt, Math.max(bound, solveMip(run, whole, { backend, partial: true })));
        continue;
      }
      for (const arc of graph.outArcs.subarray(graph.outStart[end], graph.outStart[end + 1])) {
        const [next, longer] = [graph.head[arc], [...path, arc]];
        if (rows[arc] < 0 || longer.some((earlier) => graph.tail[earlier] === next) || !mayBeTaken(longer, next))
          continue;
        const child = { path: longer, end: next, bound: Math.max(bound, tightCost(model, choice, rows, longer)) };
        open.splice(open.findLastIndex((other) => other.bound >= child.bound) + 1, 0, child);
      }
    }
    run.raiseBound(Math.min(closedAt, run.bestCost));
  });
}

/** Whether some plan could make a path with this start shortest: at best, every other arc is interdicted. */
function startTest({
  instance: { graph, source, sink },
  length,
  delay,
}: Choice): (path: readonly number[], end: number) => boolean {
  const ahead = new ShortestPaths(reversed(graph)).from(sink, length);
  const search = new ShortestPaths(graph);
  const interdicted = length.map((own, arc) => own + delay[arc]);
  return (path, end) => {
    const lengths = interdicted.slice();
    for (const arc of path) lengths[arc] = length[arc];
    const own = path.reduce((sum, arc) => sum + length[arc], ahead[end]);
    return own <= search.between(source, sink, lengths) * (1 + TIE_SLACK);
  };
}

function tightCost(model: Model, { length, highest }: Choice, rows: Int32Array, path: readonly number[]): number {
  for (const arc of path) model.setRowBounds(rows[arc], length[arc] / highest - TIE_SLACK, length[arc] / highest);
  const solution = model.solve({ relax: true });
  for (const arc of path) model.setRowBounds(rows[arc], -Infinity, length[arc] / highest);
  if (solution.status === "infeasible") return Infinity;
  return solution.status === "optimal" ? solution.objective : 0;
}

/** The plans under which the path is shortest in expectation and long enough; undefined if plainly there are none. */
function wholePathDraft(choice: Choice, path: readonly number[]): ModelDraft | undefined {
  const { instance, length, delay, highest, needed } = choice;
  const lengthsUnder = (plan: Float64Array): number[] =>
    instance.length.map((own, scenario) => pathLength(path, own, instance.delay[scenario], plan));
  const hopeless = lengthsUnder(length.map(() => 1)).reduce(
    (sum, most, scenario) => (most < needed ? sum + instance.mass[scenario] : sum),
    0,
  );
  if (path.length > 0 && hopeless > instance.budget) return undefined;
  const { draft, columns } = dualDraft(choice);
  const expected = path.length > 0 ? path.reduce((sum, arc) => sum + length[arc], 0) / highest : 1;
  draft.row(
    [[columns[instance.sink], 1], ...path.map((arc): Term => [arc, -delay[arc] / highest])],
    expected - TIE_SLACK,
  );
  if (path.length === 0) return draft;
  const met = addIndicators(draft, instance);
  lengthsUnder(new Float64Array(length.length)).forEach((least, scenario) => {
    if (least >= needed) return;
    const shares = path.map((arc): Term => [arc, Math.min(1, instance.delay[scenario][arc] / (needed - least))]);
    draft.row([...shares, [met[scenario], -1]], 0);
  });
  return draft;
}
