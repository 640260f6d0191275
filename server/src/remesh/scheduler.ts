/** Brings a mesh's edges to their wanted lengths and its cells to good shapes, wherever it has changed. */
import { coincidence, finestDetail } from "../model/model";
import { IntList, withRoom } from "../numerics/lists";
import { TooManyElements } from "../sizing/sizeField";
import { closeEdges, longEdges, poorCells, shortEdges } from "./candidates";
import { Classifier } from "./classify";
import { type EditableMesh, Flag } from "./editableMesh";
import { Editor } from "./editor";
import { collapsedQuality, collapseEdge, mergeVertices, splitEdge } from "./operations";
import { collapseAway, flipAway, forceArrival, insertAway, stayIfNear } from "./repair";
import { approach, arrive, relocate, smooth } from "./smoothing";

/** Cells below the first quality are worked on, and below the others with ever more costly edits. */
const GOOD = { 2: 0.8, 3: 0.62 };
const WORTH_COLLAPSING = { 2: 0.64, 3: 0.5 };
const WORTH_INSERTING = { 2: 0.6, 3: 0.42 };
/** The collapse of a short edge may lower the quality to this. */
const FAIR = { 2: 0.45, 3: 0.3 };
/** Rounds that work on lengths and shapes, and then rounds that leave lengths alone, so as not to undo the shapes. */
const [LENGTH_ROUNDS, SHAPE_ROUNDS] = [4, 5];
/** A move is worth another look at its neighbours if it lowers the energy to this share. */
const NOTABLE = 0.8;
/** An edge below this share of the finest tolerance goes, whatever it lies on. */
const UNSEEN = 0.02;
/** So does one of up to the finest detail, in a cell below this quality. */
const CRUSHED = 0.01;

/** How many costly edits may be tried at a vertex. */
const EFFORTS = 2;
/** And how often it may be forced onto the model, which is the costliest. One run has as many rounds for that. */
const FORCINGS = 8;

export interface RemeshOptions {
  /** Whether the mesh will be curved. */
  readonly curving: boolean;
  /** Whether to halve the edges over which the surface turns too far. */
  readonly followBends: boolean;
  /** It throws `TooManyElements` rather than make more cells. */
  readonly limit: number;
  tick(): void;
}

export class Scheduler {
  readonly editor: Editor;
  private since = 0;
  private readonly edges = new IntList();
  private listedIn = "";
  private efforts = new Int32Array(0);
  private forcings = new Int32Array(0);

  constructor(
    readonly mesh: EditableMesh,
    readonly classifier: Classifier,
    private readonly options: RemeshOptions,
  ) {
    this.editor = new Editor(mesh, options.curving);
    this.editor.measureAll();
  }

  /** Works from the vertices that the last round touched, and ends early once nothing changes. */
  run(): void {
    const { mesh } = this;
    const began = mesh.round;
    for (let round = 0; round < LENGTH_ROUNDS + SHAPE_ROUNDS; round++) {
      // The first round on shapes looks again at everything, since it has edits that the others lacked.
      this.since = round === LENGTH_ROUNDS ? began : mesh.round;
      mesh.round++;
      const early = round < LENGTH_ROUNDS;
      if (early) this.collapseShortEdges();
      if (!this.classifier.isSettled) this.mergeUnseenEdges();
      this.bringHome(round > 0);
      if (early) this.splitLongEdges(round > 0 && this.options.followBends);
      this.improveShapes(!early);
      this.smoothVertices(early);
    }
  }

  /** One light round, to make room while other edits move vertices. */
  relax(): void {
    this.since = this.mesh.round++;
    this.collapseShortEdges();
    this.improveShapes(false);
    this.smoothVertices(true);
  }

  /** The same for a copy of the mesh. */
  fork(): Scheduler {
    const mesh = this.mesh.copy();
    return new Scheduler(mesh, new Classifier(mesh), this.options);
  }

  /** Takes a finer size field, and halves edges until none is too long for it. */
  refine(sizeField: EditableMesh["sizeField"]): void {
    const { mesh } = this;
    mesh.sizeField = sizeField;
    for (let v = 0; v < mesh.vertexCount; v++) if (mesh.cells.touches(v)) mesh.resize(v);
    mesh.round++;
    this.since = -1;
    while (this.splitLongEdges(false) > 0) this.since = mesh.round;
    this.run();
  }

  /** The edges at the recent vertices, two vertices each. They are listed again only once something has changed. */
  private recentEdges(): Int32Array {
    const { cells, touched, vertexCount, round } = this.mesh;
    this.options.tick();
    const state = `${this.since} ${round} ${this.editor.kept}`;
    if (state === this.listedIn) return this.edges.items.subarray(0, this.edges.length);
    this.listedIn = state;
    const chosen = new Uint8Array(vertexCount);
    for (let v = 0; v < vertexCount; v++) if (touched[v] >= this.since) chosen[v] = 1;
    return cells.edgesAt(chosen, this.edges);
  }

  private collapseShortEdges(): void {
    const { mesh } = this;
    for (const { a, b } of shortEdges(mesh, this.recentEdges()))
      if (mesh.cells.joins(a, b)) this.collapseEitherWay(a, b);
  }

  private collapseEitherWay(a: number, b: number): void {
    const { mesh, editor } = this;
    const ofA = Math.min(FAIR[mesh.dimension], 0.8 * mesh.cells.leastAt(a));
    const ofB = Math.min(FAIR[mesh.dimension], 0.8 * mesh.cells.leastAt(b));
    // A vertex that is astray had better go than stay.
    const forwards = collapsedQuality(mesh, a, b, ofA) * (mesh.is(b, Flag.Astray) ? 0.5 : 1);
    const backwards = collapsedQuality(mesh, b, a, ofB) * (mesh.is(a, Flag.Astray) ? 0.5 : 1);
    if (
      (forwards > 0 && forwards >= backwards && collapseEdge(editor, a, b, ofA, 1.05)) ||
      (backwards > 0 && collapseEdge(editor, b, a, ofB, 1.05)) ||
      (forwards > 0 && forwards < backwards && collapseEdge(editor, a, b, ofA, 1.05))
    )
      mesh.history.commit();
  }

  /** What coincidences the model could not settle, and detail far below the tolerance. */
  private mergeUnseenEdges(): void {
    const { mesh, editor, classifier } = this;
    const { cells, facets, model } = mesh;
    const finest = finestDetail(model);
    const precision = Math.max(
      0,
      ...mesh.supports.map(({ face }) =>
        face?.patch === undefined ? 0 : (model.patches[face.patch].data?.precision ?? 0),
      ),
    );
    for (const { a, b, key } of closeEdges(mesh, this.recentEdges(), Math.max(finest, 10 * precision))) {
      if (!cells.joins(a, b)) continue;
      const coincident = key <= 10 * coincidence(model, {}, mesh.sizes[a]) + 10 * precision;
      const unseen =
        facets.joins(a, b) &&
        key < 0.1 * mesh.sizes[a] &&
        (key < UNSEEN * finest || cells.least(cells.star(a, b)) < CRUSHED);
      if (!coincident && !unseen) continue;
      const ends =
        mesh.entityDimensions[a] >= mesh.entityDimensions[b]
          ? [
              [a, b],
              [b, a],
            ]
          : [
              [b, a],
              [a, b],
            ];
      if (
        ends.some(([from, to]) => collapseEdge(editor, from, to, 0, Infinity)) ||
        ends.some(([from, to]) => mergeVertices(editor, classifier, from, to, coincident))
      )
        mesh.history.commit();
    }
  }

  /** Moves the vertices that are astray onto the model. */
  private bringHome(force: boolean): void {
    const { mesh, editor } = this;
    this.forcings = withRoom(this.forcings, mesh.vertexCount);
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (!mesh.is(v, Flag.Astray) || !mesh.cells.touches(v)) continue;
      const forced = (): boolean => force && this.forcings[v]++ < FORCINGS && forceArrival(editor, v);
      if (!arrive(editor, v) && !stayIfNear(editor, v) && !forced()) approach(editor, v);
      mesh.history.commit();
      mesh.touch(v);
      this.listedIn = "";
    }
  }

  /** Halves each edge that is too long once, the longest first. Returns how many. */
  private splitLongEdges(alsoBent: boolean): number {
    const { mesh, editor } = this;
    let count = 0;
    for (const { a, b } of longEdges(editor, this.recentEdges(), alsoBent)) {
      if (mesh.cells.count > this.options.limit) throw new TooManyElements();
      const v = splitEdge(editor, a, b);
      if (v < 0) continue;
      arrive(editor, v);
      mesh.history.commit();
      count++;
    }
    return count;
  }

  private improveShapes(thorough: boolean): void {
    const { mesh, editor } = this;
    const { cells, dimension: d } = mesh;
    this.options.tick();
    for (const { s, quality } of poorCells(mesh, GOOD[d], this.since)) {
      if (cells.tags[s] < 0 || cells.values[s] !== quality) continue;
      const stubborn = (): boolean => quality < (thorough ? 1 : 0.25) * WORTH_INSERTING[d] && this.mayPersist(s);
      const improved =
        flipAway(editor, s) ||
        (quality < WORTH_COLLAPSING[d] && collapseAway(editor, s)) ||
        (stubborn() &&
          (cells.verticesOf(s).some((v) => relocate(editor, v) && cells.values[s] > 1.1 * quality) ||
            insertAway(editor, s)));
      mesh.history.commit(improved);
    }
  }

  /** In a wedge or a cusp no edit helps, so the costly ones are rationed, by vertex. The poorest cells get more. */
  private mayPersist(s: number): boolean {
    const { cells, vertexCount } = this.mesh;
    const efforts = (this.efforts = withRoom(this.efforts, vertexCount));
    const own = cells.verticesOf(s);
    const spent = own.reduce((sum, v) => sum + efforts[v], 0) / own.length;
    if (spent >= EFFORTS * (cells.values[s] < CRUSHED ? 4 : 1) || cells.count >= this.options.limit) return false;
    for (const v of own) efforts[v]++;
    return true;
  }

  private smoothVertices(resize: boolean): void {
    const { mesh, editor } = this;
    this.options.tick();
    const recent: number[] = [];
    for (let v = 0; v < mesh.vertexCount; v++)
      if (mesh.touched[v] >= this.since && mesh.cells.touches(v)) recent.push(v);
    for (const v of recent) {
      const notable = smooth(editor, v) < NOTABLE;
      mesh.history.commit(notable);
      if (notable && resize) mesh.resize(v);
    }
  }
}
