import type { EditableMesh } from "./editableMesh";
import type { Invariant } from "./invariants";
import { kernel } from "./kernelHost";
import { MeshRecord } from "./layout";

/**
 * The local edits of a mesh, which kernel/operations.ts, smoothing.ts and repair.ts describe. Each is made, measured,
 * and rolled back if it fails. The caller commits.
 */
export class Editor {
  private readonly address: number;

  /** With `curving` off, the mesh will stay straight, and is judged so. */
  constructor(
    readonly mesh: EditableMesh,
    curving: boolean,
  ) {
    this.address = mesh.address;
    mesh.record[MeshRecord.Curving] = Number(curving);
  }

  /** How many edits have passed. */
  get kept(): number {
    return this.mesh.record[MeshRecord.Kept];
  }

  /** Gives each cell its quality, and each facet its alignment. */
  measureAll(): void {
    kernel.measureAll(this.address);
  }

  /** Whether the changes since a mark of the history stand: no cell is inverted, and the invariants hold. */
  keeps(mark: number, invariants: readonly Invariant[] = []): boolean {
    const holds = kernel.exceeds(this.address, mark, 0) === 1 && invariants.every((invariant) => invariant());
    return kernel.keptIf(this.address, mark, holds) === 1;
  }

  /** Returns the new vertex, or −1. */
  splitEdge(a: number, b: number, t = 0.5): number {
    return kernel.splitEdge(this.address, a, b, t);
  }

  /** The least straight quality that merging a into b would leave, or −1 if it is no more than `least`. */
  collapsedQuality(a: number, b: number, least: number): number {
    return kernel.collapsedQuality(this.address, a, b, least);
  }

  collapseEdge(a: number, b: number, least: number, longest: number): boolean {
    return kernel.collapseEdge(this.address, a, b, least, longest) === 1;
  }

  flipEdge(a: number, b: number, least: number): boolean {
    return kernel.flipEdge(this.address, a, b, least) === 1;
  }

  smooth(v: number): void {
    kernel.smooth(this.address, v);
  }

  arrive(v: number): boolean {
    return kernel.arrive(this.address, v) === 1;
  }

  approach(v: number): void {
    kernel.approach(this.address, v);
  }

  forceArrival(v: number): boolean {
    return kernel.forceArrival(this.address, v) === 1;
  }
}
