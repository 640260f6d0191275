import { withRoom } from "../numerics/lists";
import type { Triple } from "../numerics/vectors";
import { type Complex, SLOTS } from "./complex";
import { type EditableMesh, Flag } from "./editableMesh";

export const enum Step {
  Added,
  Removed,
  Revalued,
  Moved,
  Reclassified,
  AddedVertex,
}

/** A record: its step, its complex or the vertex's old flags, its simplex or vertex, and three old numbers. */
export const RECORD = 6;

/** Every change to an editable mesh goes through here, so that an edit can be judged and then taken back. */
export class EditHistory {
  records = new Float64Array(64 * RECORD);
  /** Where the next record goes. A value of it is a mark to roll back to. */
  mark = 0;
  /** By their number of corners less 2; in 2D the facets take the place of the ridges, of which there are none. */
  private readonly complexes: Complex[];

  constructor(private readonly mesh: EditableMesh) {
    this.complexes = mesh.dimension === 3 ? [mesh.ridges, mesh.facets, mesh.cells] : [mesh.facets, mesh.cells];
  }

  private record(step: Step, detail: number, index: number, a = 0, b = 0, c = 0): void {
    const at = this.mark;
    this.mark += RECORD;
    if (at === this.records.length) this.records = withRoom(this.records, this.mark);
    const { records } = this;
    records[at] = step;
    records[at + 1] = detail;
    records[at + 2] = index;
    records[at + 3] = a;
    records[at + 4] = b;
    records[at + 5] = c;
  }

  add(complex: Complex, vertices: ArrayLike<number>, tag: number): number {
    const { corners } = complex;
    const s = complex.add(
      vertices[0],
      vertices[1],
      corners > 2 ? vertices[2] : -1,
      corners > 3 ? vertices[3] : -1,
      tag,
    );
    this.record(Step.Added, corners, s);
    return s;
  }

  /** Adds a copy of a simplex in which `to` stands for `from`, which keeps its orientation. */
  addReplacing(complex: Complex, s: number, from: number, to: number): void {
    const a = complex.vertices[SLOTS * s];
    const b = complex.vertices[SLOTS * s + 1];
    const c = complex.vertices[SLOTS * s + 2];
    const d = complex.vertices[SLOTS * s + 3];
    const copy = complex.add(
      a === from ? to : a,
      b === from ? to : b,
      c === from ? to : c,
      d === from ? to : d,
      complex.tags[s],
    );
    this.record(Step.Added, complex.corners, copy);
  }

  remove(complex: Complex, s: number): void {
    this.record(Step.Removed, complex.corners, s, complex.values[s], complex.tags[s]);
    complex.detach(s);
  }

  revalue(complex: Complex, s: number, value: number): void {
    this.record(Step.Revalued, complex.corners, s, complex.values[s]);
    complex.values[s] = value;
  }

  /** `arrives` says that the place is on the vertex's model entity. */
  move(v: number, to: Triple, arrives = true): void {
    const { mesh } = this;
    this.record(Step.Moved, mesh.flags[v], v, mesh.points[3 * v], mesh.points[3 * v + 1], mesh.points[3 * v + 2]);
    mesh.place(v, to[0], to[1], to[2]);
    if (arrives) mesh.flags[v] &= ~Flag.Astray;
  }

  /** Also asks for the simplices at the vertex to be measured again. */
  reclassify(v: number, entityDimension: number, flags: number): void {
    const { mesh } = this;
    this.record(Step.Reclassified, mesh.flags[v], v, mesh.entityDimensions[v]);
    mesh.entityDimensions[v] = entityDimension;
    mesh.flags[v] = flags;
  }

  addedVertex(v: number): void {
    this.record(Step.AddedVertex, 0, v);
  }

  rollBack(mark: number): void {
    const { mesh, records, complexes } = this;
    while (this.mark > mark) {
      const at = (this.mark -= RECORD);
      const step: Step = records[at];
      const detail = records[at + 1] | 0;
      const index = records[at + 2] | 0;
      if (step === Step.Added) {
        complexes[detail - 2].detach(index);
        complexes[detail - 2].release(index);
      } else if (step === Step.Removed) complexes[detail - 2].attach(index, records[at + 4]);
      else if (step === Step.Revalued) complexes[detail - 2].values[index] = records[at + 3];
      else if (step === Step.AddedVertex) mesh.vertexCount--;
      else {
        mesh.flags[index] = detail;
        if (step === Step.Moved) mesh.place(index, records[at + 3], records[at + 4], records[at + 5]);
        else mesh.entityDimensions[index] = records[at + 3];
      }
    }
  }

  /** Makes the changes so far final. With `touch`, their vertices are marked for the next round of edits. */
  commit(touch = true): void {
    const { mesh, records, complexes, mark } = this;
    this.mark = 0;
    for (let at = 0; at < mark; at += RECORD) {
      const step: Step = records[at];
      const index = records[at + 2] | 0;
      if (step === Step.Removed) complexes[(records[at + 1] | 0) - 2].release(index);
      else if (touch && step === Step.Moved) mesh.touch(index);
      else if (touch && step === Step.Added && records[at + 1] === mesh.cells.corners) {
        for (let k = 0; k < mesh.cells.corners; k++) mesh.touched[mesh.cells.vertices[SLOTS * index + k]] = mesh.round;
      }
    }
  }
}
