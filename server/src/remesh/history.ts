import type { Triple } from "../numerics/vectors";
import type { Complex } from "./complex";
import { kernel } from "./kernelHost";
import { MeshRecord } from "./layout";

/** Every change to an editable mesh goes through here, so that an edit can be judged and then taken back. */
export class EditHistory {
  private readonly mesh: number;

  /** `record` is the mesh's. */
  constructor(private readonly record: Int32Array) {
    this.mesh = record.byteOffset | 0;
  }

  /** How many changes there have been since the last commit. A value of it is a mark to roll back to. */
  get mark(): number {
    return this.record[MeshRecord.Mark];
  }

  add({ address, corners }: Complex, vertices: ArrayLike<number>, tag: number): number {
    const c = corners > 2 ? vertices[2] : -1;
    return kernel.add(this.mesh, address, vertices[0], vertices[1], c, corners > 3 ? vertices[3] : -1, tag);
  }

  /** Adds a copy of a simplex in which `to` stands for `from`, which keeps its orientation. */
  addReplacing({ address }: Complex, s: number, from: number, to: number): void {
    kernel.addReplacing(this.mesh, address, s, from, to);
  }

  remove({ address }: Complex, s: number): void {
    kernel.remove(this.mesh, address, s);
  }

  revalue({ address }: Complex, s: number, value: number): void {
    kernel.revalue(this.mesh, address, s, value);
  }

  /** To a place on the vertex's model entity. */
  move(v: number, to: Triple): void {
    kernel.move(this.mesh, v, to[0], to[1], to[2]);
  }

  /** Also asks for the simplices at the vertex to be measured again. */
  reclassify(v: number, entityDimension: number, flags: number): void {
    kernel.reclassify(this.mesh, v, entityDimension, flags);
  }

  /**
   * Takes out the star of an edge, a triangle or a cell, and fills the hole from `apex`. This and `contract` act alike
   * on cells, facets and ridges, and check nothing.
   */
  replaceStar(simplex: readonly number[], apex: number): void {
    kernel.replaceStar(this.mesh, simplex[0], simplex[1], simplex[2] ?? -1, simplex[3] ?? -1, apex);
  }

  /** Merges a into b. */
  contract(a: number, b: number): void {
    kernel.contract(this.mesh, a, b);
  }

  rollBack(mark: number): void {
    kernel.rollBack(this.mesh, mark);
  }

  /** Makes the changes so far final. With `touch`, their vertices are marked for the next round of edits. */
  commit(touch = true): void {
    kernel.commit(this.mesh, touch);
  }
}
