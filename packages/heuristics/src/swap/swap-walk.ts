/**
 * A walk over the sets of scenarios that may be given up. A move overspends the risk on a few scenarios that bind,
 * chosen by their dual prices; takes back those that the new point comes nearest to satisfying, until the risk is
 * kept again; and spends what is left over. Moves are judged on a watchlist of rows, which can only flatter them, and
 * only a move that beats the best point is solved in full. A slightly worse move is accepted too, as in annealing.
 */
import type { OptimalSolution, Solution } from "@chancery/lp";
import { markFailing, markWorst, type ScenarioLp } from "@chancery/scenario-lp/internal";
import { type RandomStream, randomStream } from "@chancery/stats/random";
import { Exchange } from "./exchange.js";

/** A move overspends by up to this many scenarios, log-uniformly. */
const DEEPEST_MOVE = 12;
/** The temperature, as a share of what giving up one more scenario typically saves. */
const HEAT = 0.6;
/** Standard deviations of the logarithm of the noise in the two rankings. */
const DROP_NOISE = 1;
const RESTORE_NOISE = 0.4;
/** The watchlists follow the walk after this many accepted moves. */
const RECENTRE_EVERY = 20;

/** Works on the LP relaxation, and leaves the watchlists in charge until `end`. */
export class SwapWalk {
  private readonly random: RandomStream;
  private readonly exchanges: Exchange[];
  private current?: OptimalSolution;
  private typicalSaving = 0;
  private accepted = 0;

  constructor(private readonly lp: ScenarioLp) {
    this.random = randomStream(lp.run.seed).split(lp.master.solveCount);
    this.exchanges = lp.blocks.filter(({ block }) => !block.hard).map((rows) => new Exchange(rows, this.random));
  }

  /** Starts from a feasible point, with the whole risk spent on its worst scenarios. */
  startAt(x: Float64Array): void {
    this.lp.dropAt(x, markWorst);
    this.current = this.settle();
  }

  /** Gives up the scenarios that a feasible point fails, and spends the rest of the risk by dual prices. */
  extend(x: Float64Array): void {
    this.lp.dropAt(x, markFailing);
    this.current = this.settle();
    for (const exchange of this.exchanges) this.current &&= this.spendRest(exchange, this.current);
  }

  /** Tries one move. False when the walk cannot go on. */
  move(): boolean {
    const { current, random } = this;
    if (!current || this.exchanges.length === 0) return false;
    const exchange = this.exchanges[random.integer(0, this.exchanges.length - 1)];
    const loose = this.overspend(exchange, current, Math.round(DEEPEST_MOVE ** random.uniform()));
    const threshold = current.objective - HEAT * this.typicalSaving * Math.log(random.uniform());
    const repaired = loose && this.repair(exchange, loose, threshold + this.typicalSaving);
    const next = repaired && this.spendRest(exchange, repaired);
    if (next && next.objective <= threshold && exchange.hasChanged) {
      exchange.commit();
      const record = next.objective < this.lp.run.bestCost - 1e-9 * Math.abs(next.objective);
      this.current = record || ++this.accepted % RECENTRE_EVERY === 0 ? this.settle() : next;
    } else {
      exchange.undo();
      this.current = this.solve();
    }
    return true;
  }

  end(): void {
    this.setScanning(true);
  }

  private setScanning(scanning: boolean): void {
    for (const rows of this.lp.blocks) rows.scanning = scanning;
  }

  /** Solves the current subset in full, offers its point, and centres the watchlists on it. */
  private settle(): OptimalSolution | undefined {
    this.setScanning(true);
    const solution = optimum(this.lp.solveAndOffer({ relax: true }));
    this.setScanning(false);
    if (solution) for (const exchange of this.exchanges) exchange.centre(solution.x);
    return solution;
  }

  private overspend(exchange: Exchange, from: OptimalSolution, depth: number): OptimalSolution | undefined {
    let solution: OptimalSolution | undefined = from;
    let dropped = 0;
    while (solution && dropped < depth) {
      const batch = Math.ceil((depth - dropped) / 2);
      const count = exchange.dropBinding(solution, batch, exchange.rows.block.budget, DROP_NOISE);
      if (count === 0) break;
      dropped += count;
      solution = this.solve();
    }
    if (solution && dropped > 0) {
      this.typicalSaving += ((from.objective - solution.objective) / dropped - this.typicalSaving) / 10;
    }
    return solution;
  }

  private repair(exchange: Exchange, from: OptimalSolution, cutoff: number): OptimalSolution | undefined {
    const { rows } = exchange;
    let solution: OptimalSolution | undefined = from;
    while (solution) {
      exchange.restoreHolding(solution.x);
      if (rows.admissible) break;
      const half = (rows.droppedMass - rows.block.budget) / 2;
      solution = exchange.restoreNearest(solution.x, half, RESTORE_NOISE) ? this.solve(cutoff) : undefined;
    }
    return solution;
  }

  private spendRest(exchange: Exchange, from: OptimalSolution): OptimalSolution | undefined {
    const { rows } = exchange;
    let solution: OptimalSolution | undefined = from;
    while (solution && exchange.dropBinding(solution, 1, rows.block.budget - rows.droppedMass, 0) > 0) {
      solution = this.solve();
    }
    return solution;
  }

  private solve(cutoff?: number): OptimalSolution | undefined {
    return optimum(this.lp.solve({ relax: true, cutoff }));
  }
}

function optimum(solution: Solution): OptimalSolution | undefined {
  return solution.status === "optimal" ? solution : undefined;
}
