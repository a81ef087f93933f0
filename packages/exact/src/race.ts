/**
 * Two searches share the run's points and its bound. The one that had the higher bound of its own at equal work gets
 * more of the work, and the other enough to take the lead later.
 */
import type { LinearRun } from "@chancery/scenario-lp/internal";
import type { Contender } from "./contender.js";

const FIRST_SLICE = 2e8;
/** The first search runs alone for this much work per row, since it costs to set up the second. */
const HEAD_START_PER_ROW = 5e4;
const LEAST_SLICE = 5e7;
/** The leader's work over the other's is the squared ratio of their gaps, up to this. */
const LARGEST_LEAD = 8;

interface Lane {
  readonly search: Contender;
  /** Its bound after each slice. */
  readonly history: { work: number; bound: number }[];
  open: boolean;
}

export function race(run: LinearRun, first: Contender, second: Contender): void {
  const lanes: Lane[] = [first, second].map((search) => ({ search, history: [], open: true }));
  const rows = run.program.blocks.reduce((sum, block) => sum + block.rowCount * block.scenarioCount, 0);
  const headStart = HEAD_START_PER_ROW * rows;
  while (!run.finished && lanes.some(({ open }) => open)) {
    const lane = lanes[0].open && first.work < headStart ? lanes[0] : nextLane(lanes, run.bestCost);
    const { search } = lane;
    lane.open = search.advance(lane.history.length === 0 ? FIRST_SLICE : Math.max(LEAST_SLICE, search.work / 4));
    lane.history.push({ work: search.work, bound: search.bound });
  }
  run.details.nodes = first.nodes + second.nodes;
  first.close();
  second.close();
}

function nextLane([first, second]: readonly Lane[], bestCost: number): Lane {
  if (!first.open || !second.open) return first.open ? first : second;
  if (first.history.length === 0 || second.history.length === 0) return first.history.length === 0 ? first : second;
  const common = Math.min(first.search.work, second.search.work);
  const boundOf = ({ history }: Lane): number => history.find(({ work }) => work >= common)?.bound ?? -Infinity;
  const [leader, other] = boundOf(first) >= boundOf(second) ? [first, second] : [second, first];
  const ratio = (bestCost - boundOf(other)) / (bestCost - boundOf(leader));
  const lead = Number.isNaN(ratio) ? 1 : Math.min(LARGEST_LEAD, ratio ** 2);
  return leader.search.work > lead * other.search.work ? other : leader;
}
