/* The cells that the blade may cut. While a mesh is cut, a cell's tag is a state, which says whether the blade is open there. */
import { Buffered } from "../../layout";
import { Bytes } from "../arrays";
import { Buffer } from "../buffer";
import { changeAt, commit, Step } from "../history";
import { Mesh } from "../mesh";
import { distanceOf } from "./blade";

/** By state. The host fills it, and the first list of cells. */
// @inline
function isOpen(mesh: Mesh, tag: i32): bool {
  return changetype<Bytes>(mesh.buffer(Buffered.OpenStates).address)[tag] !== 0;
}

/** Drops the cells that have been replaced or listed twice. The distances of all that is left are then known. */
export function concernedCells(mesh: Mesh): Buffer {
  const cells = mesh.cells;
  const list = mesh.buffer(Buffered.Concerned);
  const count = list.length;
  list.bytes = 0;
  cells.startPass();
  for (let i = 0; i < count; i++) {
    const s = list[i];
    if (!cells.takes(s) || !isOpen(mesh, cells.tags[s])) continue;
    list.push(mesh, s);
    for (let k = 0; k < cells.corners; k++) distanceOf(mesh, cells.vertex(s, k));
  }
  return list;
}

/** Makes the edits so far final. Each new cell is also noted with its state, for the blades to come. */
export function commitCut(mesh: Mesh): void {
  for (let at = 0; at < mesh.mark; at++) {
    const change = changeAt(mesh, at);
    if (change.step !== Step.Added || change.complex !== mesh.cells) continue;
    const tag = mesh.cells.tags[change.index];
    if (isOpen(mesh, tag)) mesh.buffer(Buffered.Concerned).push(mesh, change.index);
    mesh.buffer(Buffered.Made).push(mesh, change.index);
    mesh.buffer(Buffered.Made).push(mesh, tag);
  }
  commit(mesh, true);
}
