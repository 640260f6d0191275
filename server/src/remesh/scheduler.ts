/** Brings a mesh's edges to their wanted lengths and its cells to good shapes, wherever it has changed. */
import { withRoom } from "../numerics/lists";
import { TooManyElements } from "../sizing/sizeField";
import { Classifier } from "./classify";
import type { EditableMesh } from "./editableMesh";
import { Editor } from "./editor";
import { stayIfNear } from "./envelope";
import { kernel } from "./kernelHost";
import { Flag } from "./layout";
import { mergeUnseenEdges } from "./merging";

/** Rounds that work on lengths and shapes, and then rounds that leave lengths alone, so as not to undo the shapes. */
const [LENGTH_ROUNDS, SHAPE_ROUNDS] = [4, 5];
/** How often a vertex may be forced onto the model, which is the costliest edit. One run has as many rounds for that. */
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

/** Puts the passes of kernel/passes.ts in order. */
export class Scheduler {
  readonly editor: Editor;
  private since = 0;
  private listedIn = "";
  private forcings = new Int32Array(0);

  constructor(
    readonly mesh: EditableMesh,
    readonly classifier: Classifier,
    private readonly options: RemeshOptions,
  ) {
    this.editor = new Editor(mesh, options.curving);
    this.editor.measureAll();
  }

  /** Works from the vertices that the last round touched. */
  run(): void {
    const { mesh } = this;
    const began = mesh.round;
    for (let round = 0; round < LENGTH_ROUNDS + SHAPE_ROUNDS; round++) {
      // The first round on shapes looks again at everything, since it has edits that the others lacked.
      this.since = round === LENGTH_ROUNDS ? began : mesh.round;
      mesh.round++;
      const early = round < LENGTH_ROUNDS;
      if (early) this.collapseShortEdges();
      if (!this.classifier.isSettled) {
        this.listRecentEdges();
        mergeUnseenEdges(this.editor, this.classifier);
      }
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

  /** The edges at the recent vertices. They are listed again only once something has changed. */
  private listRecentEdges(): void {
    const { address, cells, round } = this.mesh;
    this.options.tick();
    const state = `${this.since} ${round} ${this.editor.kept}`;
    if (state === this.listedIn) return;
    this.listedIn = state;
    kernel.chooseRecent(address, this.since);
    kernel.listEdges(address, cells.address);
  }

  private collapseShortEdges(): void {
    this.listRecentEdges();
    kernel.collapseShortEdges(this.mesh.address);
  }

  /** Moves the vertices that are astray onto the model. */
  private bringHome(force: boolean): void {
    const { mesh, editor } = this;
    const { flags, vertexCount } = mesh;
    this.forcings = withRoom(this.forcings, vertexCount);
    for (let v = 0; v < vertexCount; v++) {
      if (!(flags[v] & Flag.Astray) || !mesh.cells.touches(v)) continue;
      const forced = (): boolean => force && this.forcings[v]++ < FORCINGS && editor.forceArrival(v);
      if (!editor.arrive(v) && !stayIfNear(mesh, v) && !forced()) editor.approach(v);
      mesh.history.commit();
      mesh.touch(v);
      this.listedIn = "";
    }
  }

  /** Halves each edge that is too long once, the longest first. Returns how many. */
  private splitLongEdges(alsoBent: boolean): number {
    const { address, sizeField, model } = this.mesh;
    this.listRecentEdges();
    const finestBent = alsoBent ? sizeField.floor : Infinity;
    const count = kernel.splitLongEdges(address, finestBent, model.start.spacing, this.options.limit);
    if (count < 0) throw new TooManyElements();
    return count;
  }

  private improveShapes(thorough: boolean): void {
    this.options.tick();
    kernel.improveShapes(this.mesh.address, this.since, thorough, this.options.limit);
  }

  private smoothVertices(resize: boolean): void {
    this.options.tick();
    kernel.chooseRecent(this.mesh.address, this.since);
    kernel.smoothVertices(this.mesh.address, resize);
  }
}
