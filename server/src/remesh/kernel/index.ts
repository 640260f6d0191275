/* The remesher's exports. Those that need scratch memory clear it first, and points come as their coordinates. */
import { Complex } from "./complex";
import * as history from "./history";
import * as invariants from "./invariants";
import { Mesh } from "./mesh";
import * as normals from "./normals";
import * as operations from "./operations";
import { Point } from "./points";
import * as repair from "./repair";
import { clearScratch } from "./scratch";
import { qualityOf, rawQuality } from "./shape";
import * as smoothing from "./smoothing";
import * as topologyEdits from "./topologyEdits";

export { beginCut, cut, distanceToBlade, dropUnconcerned } from "./cutting/cut";
export { listBorders, measureStart } from "./cutting/wholeMesh";
export { addReplacing, commit, reclassify, remove, revalue, rollBack } from "./history";
export { followsSurface, keepsQuality, keptIf } from "./invariants";
export { collapsedQuality } from "./operations";
export {
  chooseRecent,
  collapseShortEdges,
  hasEscaped,
  improveShapes,
  listEdges,
  measureAll,
  nextCloseEdge,
  smoothVertices,
  splitLongEdges,
} from "./passes";
export { classifyPlainVertices } from "./plainVertices";
export { worstStraight } from "./shape";
export { contract, replaceStar } from "./topologyEdits";

export function addSimplex(complex: Complex, a: i32, b: i32, c: i32, d: i32, tag: i32): i32 {
  return complex.add(i32x4(a, b, c, d), tag);
}

export function dropSimplex(complex: Complex, s: i32): void {
  complex.detach(s);
  complex.release(s);
}

export function pack(complex: Complex, vertexCount: i32): void {
  complex.pack(vertexCount);
}

export function find(complex: Complex, a: i32, b: i32, c: i32, except: i32): i32 {
  return complex.find(a, b, c, except);
}

export function keepsTopology(complex: Complex, a: i32, b: i32): bool {
  clearScratch();
  return topologyEdits.keepsTopology(complex, a, b);
}

export function overLength(mesh: Mesh, a: i32, b: i32): f64 {
  return mesh.overLength(a, b);
}

export function underLength(mesh: Mesh, a: i32, b: i32): f64 {
  return mesh.underLength(a, b);
}

export function carriers(mesh: Mesh, a: i32, b: i32): i32 {
  return mesh.carriers(a, b);
}

export function touch(mesh: Mesh, v: i32): void {
  mesh.touch(v);
}

export function bufferAddress(mesh: Mesh, which: i32): usize {
  return mesh.buffer(which).address;
}

export function bufferBytes(mesh: Mesh, which: i32): usize {
  return mesh.buffer(which).bytes;
}

export function resizeBuffer(mesh: Mesh, which: i32, bytes: usize): void {
  mesh.buffer(which).resize(mesh, bytes);
}

export function add(mesh: Mesh, complex: Complex, a: i32, b: i32, c: i32, d: i32, tag: i32): i32 {
  return history.addSlots(mesh, complex, i32x4(a, b, c, d), tag);
}

export function move(mesh: Mesh, v: i32, x: f64, y: f64, z: f64): void {
  clearScratch();
  history.move(mesh, v, Point.of(x, y, z), true);
}

export function addVertex(mesh: Mesh, x: f64, y: f64, z: f64, a: i32, b: i32, t: f64): i32 {
  clearScratch();
  return history.addVertex(mesh, Point.of(x, y, z), a, b, t);
}

export function straightQuality(mesh: Mesh, s: i32, from: i32, to: i32): f64 {
  return qualityOf(mesh, rawQuality(mesh, s, from, to));
}

export function alignment(mesh: Mesh, f: i32): f64 {
  clearScratch();
  return normals.alignment(mesh, f);
}

export function exceeds(mesh: Mesh, mark: i32, floor: f64): bool {
  clearScratch();
  return invariants.exceeds(mesh, mark, floor);
}

export function splitEdge(mesh: Mesh, a: i32, b: i32, t: f64): i32 {
  clearScratch();
  return operations.splitEdge(mesh, a, b, t);
}

export function collapseEdge(mesh: Mesh, a: i32, b: i32, least: f64, longest: f64): bool {
  clearScratch();
  return operations.collapseEdge(mesh, a, b, least, longest);
}

export function flipEdge(mesh: Mesh, a: i32, b: i32, least: f64): bool {
  clearScratch();
  return operations.flipEdge(mesh, a, b, least);
}

export function smooth(mesh: Mesh, v: i32): f64 {
  clearScratch();
  return smoothing.smooth(mesh, v);
}

export function arrive(mesh: Mesh, v: i32): bool {
  clearScratch();
  return smoothing.arrive(mesh, v);
}

export function approach(mesh: Mesh, v: i32): void {
  clearScratch();
  smoothing.approach(mesh, v);
}

export function forceArrival(mesh: Mesh, v: i32): bool {
  clearScratch();
  return repair.forceArrival(mesh, v);
}
