/** The exports of kernel/index.ts, each described where it is defined. A mesh or a complex is its record's address. */
import type { Buffered } from "./layout";

/** WebAssembly's true and false. */
type Bit = 0 | 1;

export interface KernelExports {
  addSimplex(complex: number, a: number, b: number, c: number, d: number, tag: number): number;
  dropSimplex(complex: number, s: number): void;
  pack(complex: number, vertexCount: number): void;
  find(complex: number, a: number, b: number, c: number, except: number): number;
  keepsTopology(complex: number, a: number, b: number): Bit;

  overLength(mesh: number, a: number, b: number): number;
  underLength(mesh: number, a: number, b: number): number;
  carriers(mesh: number, a: number, b: number): number;
  touch(mesh: number, v: number): void;
  listEdges(mesh: number, complex: number): void;
  bufferAddress(mesh: number, which: Buffered): number;
  bufferBytes(mesh: number, which: Buffered): number;
  resizeBuffer(mesh: number, which: Buffered, bytes: number): void;

  measureStart(mesh: number): void;
  beginCut(mesh: number, support: number, share: number, slack: number, shallow: number): void;
  dropUnconcerned(mesh: number): void;
  distanceToBlade(mesh: number, v: number): number;
  cut(mesh: number, support: number, spacing: number): void;
  listBorders(mesh: number): void;

  add(mesh: number, complex: number, a: number, b: number, c: number, d: number, tag: number): number;
  addReplacing(mesh: number, complex: number, s: number, from: number, to: number): void;
  remove(mesh: number, complex: number, s: number): void;
  revalue(mesh: number, complex: number, s: number, value: number): void;
  move(mesh: number, v: number, x: number, y: number, z: number): void;
  reclassify(mesh: number, v: number, entityDimension: number, flags: number): void;
  addVertex(mesh: number, x: number, y: number, z: number, a: number, b: number, t: number): number;
  rollBack(mesh: number, mark: number): void;
  commit(mesh: number, touch: boolean): void;
  replaceStar(mesh: number, a: number, b: number, c: number, d: number, apex: number): void;
  contract(mesh: number, a: number, b: number): void;

  straightQuality(mesh: number, s: number, from: number, to: number): number;
  worstStraight(mesh: number, v: number): number;
  alignment(mesh: number, f: number): number;
  hasEscaped(mesh: number, f: number, a: number, b: number): Bit;
  exceeds(mesh: number, mark: number, floor: number): Bit;
  followsSurface(): Bit;
  keepsQuality(share: number, enough: number): Bit;
  keptIf(mesh: number, mark: number, holds: boolean): Bit;

  splitEdge(mesh: number, a: number, b: number, t: number): number;
  collapsedQuality(mesh: number, a: number, b: number, least: number): number;
  collapseEdge(mesh: number, a: number, b: number, least: number, longest: number): Bit;
  flipEdge(mesh: number, a: number, b: number, least: number): Bit;
  smooth(mesh: number, v: number): number;
  arrive(mesh: number, v: number): Bit;
  approach(mesh: number, v: number): void;
  forceArrival(mesh: number, v: number): Bit;

  classifyPlainVertices(mesh: number): void;
  measureAll(mesh: number): void;
  chooseRecent(mesh: number, since: number): void;
  nextCloseEdge(mesh: number, k: number, distance: number): number;
  collapseShortEdges(mesh: number): void;
  splitLongEdges(mesh: number, finestBent: number, spacing: number, limit: number): number;
  improveShapes(mesh: number, since: number, thorough: boolean, limit: number): void;
  smoothVertices(mesh: number, resizes: boolean): void;
}
