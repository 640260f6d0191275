/* Every change to a mesh goes through here, so that an edit can be judged and then taken back. */
import { Flag } from "../layout";
import { Complex } from "./complex";
import { growVertices, resize } from "./host";
import { Mesh } from "./mesh";
import { Point } from "./points";

export const enum Step {
  Added,
  Removed,
  Revalued,
  Moved,
  Reclassified,
  AddedVertex,
}

/** One change to a simplex or a vertex, with what it replaced. */
@unmanaged
export class Change {
  /** A vertex's old place, or else `value` alone. */
  value: f64;
  private y: f64;
  private z: f64;
  step: i32;
  index: i32;
  complex: Complex | null;
  /** A simplex's tag, or a vertex's flags. */
  detail: i32;

  @inline
  get place(): Point {
    return changetype<Point>(this);
  }
}

// @inline
export function changeAt(mesh: Mesh, mark: i32): Change {
  return changetype<Change>(mesh.changes.address + offsetof<Change>() * <usize>mark);
}

// @inline
function record(mesh: Mesh, step: i32, complex: Complex | null, index: i32): Change {
  mesh.changes.bytes = offsetof<Change>() * <usize>mesh.mark;
  mesh.mark++;
  const change = changetype<Change>(mesh.changes.extend(mesh, offsetof<Change>()));
  change.step = step;
  change.complex = complex;
  change.index = index;
  return change;
}

export function addSlots(mesh: Mesh, complex: Complex, slots: v128, tag: i32): i32 {
  return record(mesh, Step.Added, complex, complex.add(slots, tag)).index;
}

/** Adds a copy of a simplex in which `to` stands for `from`, which keeps its orientation. */
export function addReplacing(mesh: Mesh, complex: Complex, s: i32, from: i32, to: i32): void {
  addSlots(mesh, complex, complex.slotsReplacing(s, from, to), complex.tags[s]);
}

export function remove(mesh: Mesh, complex: Complex, s: i32): void {
  const change = record(mesh, Step.Removed, complex, s);
  change.value = complex.values[s];
  change.detail = complex.tags[s];
  complex.detach(s);
}

export function revalue(mesh: Mesh, complex: Complex, s: i32, value: f64): void {
  record(mesh, Step.Revalued, complex, s).value = complex.values[s];
  complex.values[s] = value;
}

/** `arrives` says that the place is on the vertex's model entity. */
export function move(mesh: Mesh, v: i32, to: Point, arrives: bool): void {
  const change = record(mesh, Step.Moved, null, v);
  change.detail = mesh.flags[v];
  change.place.take(mesh.point(v));
  mesh.place(v, to);
  if (arrives) mesh.flags[v] &= ~Flag.Astray;
}

/** Also asks for the simplices at the vertex to be measured again. */
export function reclassify(mesh: Mesh, v: i32, entityDimension: i32, flags: i32): void {
  const change = record(mesh, Step.Reclassified, null, v);
  change.detail = mesh.flags[v];
  change.value = <f64>mesh.entityDimensions[v];
  mesh.entityDimensions[v] = entityDimension;
  mesh.flags[v] = flags;
}

/** A vertex within a zone. Unless a is −1, it takes the start mesh's lengths from the share t of the way from a to b. */
export function addVertex(mesh: Mesh, point: Point, a: i32, b: i32, t: f64): i32 {
  const v = mesh.vertexCount++;
  if (v === mesh.room) growVertices(mesh);
  mesh.cells.first[v] = -1;
  mesh.facets.first[v] = -1;
  mesh.ridges.first[v] = -1;
  mesh.place(v, point);
  mesh.entityDimensions[v] = mesh.dimension;
  mesh.flags[v] = 0;
  mesh.touched[v] = -1;
  record(mesh, Step.AddedVertex, null, v);
  if (a < 0) return v;
  mesh.shortest[v] = mesh.shortest[a] + t * (mesh.shortest[b] - mesh.shortest[a]);
  mesh.longest[v] = mesh.longest[a] + t * (mesh.longest[b] - mesh.longest[a]);
  resize(mesh, v);
  return v;
}

export function rollBack(mesh: Mesh, mark: i32): void {
  while (mesh.mark > mark) {
    const change = changeAt(mesh, --mesh.mark);
    const complex = changetype<Complex>(change.complex);
    if (change.step === Step.Added) {
      complex.detach(change.index);
      complex.release(change.index);
    } else if (change.step === Step.Removed) complex.attach(change.index, change.detail);
    else if (change.step === Step.Revalued) complex.values[change.index] = change.value;
    else if (change.step === Step.AddedVertex) mesh.vertexCount--;
    else {
      mesh.flags[change.index] = change.detail;
      if (change.step === Step.Moved) mesh.place(change.index, change.place);
      else mesh.entityDimensions[change.index] = <i32>change.value;
    }
  }
}

/** Makes the changes so far final. With `touch`, their vertices are marked for the next round of edits. */
export function commit(mesh: Mesh, touch: bool): void {
  for (let at = 0; at < mesh.mark; at++) {
    const change = changeAt(mesh, at);
    if (change.step === Step.Removed) changetype<Complex>(change.complex).release(change.index);
    else if (touch && change.step === Step.Moved) mesh.touch(change.index);
    else if (touch && change.step === Step.Added && change.complex === mesh.cells) mesh.touchCell(change.index);
  }
  mesh.mark = 0;
}
