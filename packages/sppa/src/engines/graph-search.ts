/** The stages of a search on a problem that is a MILP but for its graphs. Each enters what it finds in the ledger. */
import { KeptOnBackend } from "@sppa/backends/kept";
import { seededRandom } from "@sppa/core";
import { dive } from "../heuristics/pieces/dive.js";
import { walk } from "../heuristics/pieces/walk.js";
import type { Problem } from "../problem/problem.js";
import { GraphProgram } from "../relax/graphs/graph-program.js";
import { GraphRelaxation, type Outcome } from "../relax/graphs/graph-relaxation.js";
import { type GraphPoint, RelaxedPoint } from "../relax/graphs/relaxed-point.js";
import { Neighbourhoods } from "../tree/pieces/neighbourhoods.js";
import { PieceTree } from "../tree/pieces/piece-tree.js";
import { SideSearch } from "../tree/pieces/side-search.js";
import { TroubleSpots } from "../tree/pieces/trouble-spots.js";
import type { Step } from "../verify/ledger.js";
import type { Run } from "../verify/run.js";
import { GraphGoal } from "./graph-goal.js";
import { graphProgramOf } from "./graph-program-of.js";
import { pinnedToBest } from "./start-point.js";
import { offerStartValues } from "./start-values.js";
import { TreeReview } from "./tree-review.js";

const ROOT: Step = { name: "the relaxation of the piecewise functions and conditions", evidence: "certified" };
const SPOTS: Step = { name: "the search of windows", evidence: "certified" };
const TREE: Step = { name: "branching on the piecewise functions", evidence: "certified" };

/** Work is counted in steps of arithmetic, about 10⁹ to the second. This much goes by between two looks at the ledger. */
const STINT = 2e7;
/** What the own simplex method may spend on the root, beside so much for each column. */
const ROOT_WORK = { thorough: { spare: 1e9, perColumn: 1e5 }, brief: { spare: 2e7, perColumn: 2e4 } };
/** The windows, and a dive, may take so many times the root's work, and a little more. */
const WINDOW_WORK = { spare: 2e8, perRoot: 20 };
const DIVE_WORK = { spare: 1e7, perRoot: 10 };
/** A smaller program is no longer than a window would be. */
const LEAST_COLUMNS_FOR_WINDOWS = 500;
/** Neighbourhoods take this share of the work of the tree. In a long program they go first, and in a short one it does. */
const NEIGHBOURHOOD_SHARE = 0.1;
/** A turn of theirs is longer in a long program. One that closes this share of the gap earns so many more. */
const NEIGHBOURHOOD_WORK_PER_COLUMN = 1e4;
const WORTHY_GAIN = 0.003;
const TURNS_AFTER_GAIN = 3;
/** With more nodes that can be neither closed nor parted, the numbers are too hard for the tree. */
const MOST_STUCK = 20;
/** While the search has cost next to nothing, it aims at this share of the gap: a small model gets its exact optimum. */
const FIRST_GAP_SHARE = 0.01;

export class GraphSearch {
  private readonly model: GraphProgram;
  private readonly goal: GraphGoal;
  private relaxation: GraphRelaxation;
  private rootWork = 0;

  constructor(
    private readonly run: Run,
    private readonly problem: Problem,
  ) {
    offerStartValues(run);
    this.model = graphProgramOf(problem);
    this.goal = new GraphGoal(run, problem);
    this.relaxation = new GraphRelaxation(this.model, this.goal);
  }

  /** False if there is no relaxed point to go on from. Only a thorough solve turns to the backend. */
  async solveRoot(effort: keyof typeof ROOT_WORK): Promise<boolean> {
    const { run, model, goal } = this;
    const { spare, perColumn } = ROOT_WORK[effort];
    let outcome = await this.relaxation.solve(Infinity, spare + perColumn * model.columnCount);
    if (outcome === "failed" && effort === "thorough" && !run.finished) outcome = await this.moveToBackend();
    run.iterations++;
    run.ledger.raiseBound(ROOT, this.relaxation.bound);
    this.rootWork = this.relaxation.work;
    if (outcome !== "solved") return false;
    const point = this.relaxedPoint();
    if (point.mendedObjective < goal.incumbent) await goal.offer(point.mendedPoint());
    return true;
  }

  private moveToBackend(): Promise<Outcome> {
    const { backend, remaining: timeLimit, shouldStop } = this.run;
    const limits = { timeLimit, shouldStop };
    this.relaxation = new GraphRelaxation(
      this.model,
      this.goal,
      (program) => new KeptOnBackend(backend, program, limits),
    );
    return this.relaxation.solve(Infinity);
  }

  private relaxedPoint(): RelaxedPoint {
    const point = new RelaxedPoint(this.relaxation);
    point.read();
    return point;
  }

  /** Must follow `solveRoot` directly. */
  async searchWindows(): Promise<void> {
    const { run, goal, relaxation } = this;
    if (run.finished || this.model.columnCount < LEAST_COLUMNS_FOR_WINDOWS) return;
    const spots = new TroubleSpots(relaxation, this.relaxedPoint(), goal, run.ledger.rule.aimAt(relaxation.bound));
    const mostWork = WINDOW_WORK.spare + WINDOW_WORK.perRoot * this.rootWork;
    while (!run.finished && spots.work < mostWork && (await spots.searchRound())) {
      run.iterations++;
      run.ledger.raiseBound(SPOTS, spots.bound);
    }
  }

  /** Fills in the helpers of a point that the ledger had before this search, so that it can be improved. */
  private async adoptBestPoint(): Promise<void> {
    const { run, model, goal } = this;
    if (goal.best || !run.ledger.point) return;
    const pinned = new GraphProgram(pinnedToBest(run, this.problem, model.linear), model.graphs);
    const search = new SideSearch(pinned, goal, run.ledger.rule.aimAt(goal.incumbent));
    await search.run(DIVE_WORK.spare + this.rootWork);
    goal.best = search.best;
  }

  async searchTree(): Promise<void> {
    const { run, goal, relaxation } = this;
    if (run.finished) return;
    await this.adoptBestPoint();
    await dive(relaxation, goal, DIVE_WORK.spare + DIVE_WORK.perRoot * this.rootWork);
    const audit = run.witness && (await import("../tree/pieces/audit.js"));
    const tree = new PieceTree(relaxation, goal, run.witness && audit?.auditorFor(run.witness, relaxation));
    const neighbourhoods = new Neighbourhoods(this.model, goal, seededRandom(run.settings.seed));
    const workBefore = relaxation.work;
    const review = new TreeReview(run, this.model);
    const isLong = this.model.columnCount >= LEAST_COLUMNS_FOR_WINDOWS;
    let walked: GraphPoint | undefined;
    goal.gapShare = FIRST_GAP_SHARE;
    while (!run.finished && !tree.isDone && tree.stuck <= MOST_STUCK) {
      if (goal.best && goal.best !== walked) await walk(relaxation, goal, goal.best);
      const lead = isLong ? STINT : -STINT / 2;
      if (neighbourhoods.work < NEIGHBOURHOOD_SHARE * relaxation.work + lead) await this.improve(neighbourhoods);
      walked = goal.best;
      const { nodes } = tree;
      await tree.run(STINT);
      goal.gapShare = 1;
      run.iterations += tree.nodes - nodes;
      run.ledger.raiseBound(TREE, tree.bound);
      const treeWork = relaxation.work - workBefore;
      if (review.callsForRace(tree, treeWork, treeWork + neighbourhoods.work)) await this.race();
      await run.breathe();
    }
  }

  private async race(): Promise<void> {
    const { raceBackend } = await import("./graph-race.js");
    await raceBackend(this.run, this.problem, this.model, this.goal);
  }

  /** Goes on for as long as the neighbourhoods close the gap faster than the tree is likely to. */
  private async improve(neighbourhoods: Neighbourhoods): Promise<void> {
    const { run, goal } = this;
    const work = STINT + NEIGHBOURHOOD_WORK_PER_COLUMN * this.model.columnCount;
    for (let left = 1; goal.best && left > 0 && !run.finished; left--) {
      const gap = goal.incumbent - run.ledger.bound;
      await neighbourhoods.run(goal.best, work);
      if (goal.incumbent - run.ledger.bound < (1 - WORTHY_GAIN) * gap) left = TURNS_AFTER_GAIN + 1;
    }
  }
}
