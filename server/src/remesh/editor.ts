import type { Complex } from "./complex";
import type { EditableMesh } from "./editableMesh";
import { RECORD, Step } from "./history";
import type { Change, Invariant } from "./invariants";
import { Measures } from "./measures";

export const ENERGY_POWER = 6;

/** The share of a cell in the energy: quality^−`ENERGY_POWER`. */
export function energyOf(quality: number): number {
  const cube = quality * quality * quality;
  return quality > 0 ? 1 / (cube * cube) : Infinity;
}

/** Judges the edits of a mesh: measures what they changed, asks the invariants, and rolls back what fails. */
export class Editor {
  readonly measures: Measures;
  /** How many edits have passed. */
  kept = 0;
  /** That of the last edit judged. */
  readonly change: Change = {
    worstBefore: 1,
    worstAfter: 1,
    energyBefore: 0,
    energyAfter: 0,
    alignedBefore: 1,
    alignedAfter: 1,
  };
  /** By simplex, the last judgement that measured it. */
  private cellStamps = new Int32Array(0);
  private facetStamps = new Int32Array(0);
  private stamp = 0;

  constructor(
    readonly mesh: EditableMesh,
    curving: boolean,
  ) {
    this.measures = new Measures(mesh, curving);
  }

  measureAll(): void {
    const { cells, facets } = this.mesh;
    for (let s = 0; s < cells.end; s++) if (cells.tags[s] >= 0) cells.values[s] = this.measures.quality(s);
    for (let f = 0; f < facets.end; f++) if (facets.tags[f] >= 0) facets.values[f] = this.measures.alignment(f);
  }

  /**
   * Whether the changes since a mark of the history stand. Measuring stops at the first cell whose quality is not
   * above `floor`, which some invariant must refuse.
   */
  keeps(mark: number, invariants: readonly Invariant[], floor = -Infinity): boolean {
    this.measureSince(mark, floor);
    for (let k = 0; k < invariants.length; k++) {
      if (invariants[k].holds(this.change)) continue;
      this.mesh.history.rollBack(mark);
      return false;
    }
    this.kept++;
    return true;
  }

  private measureSince(mark: number, floor: number): void {
    const { mesh, change } = this;
    const { history, cells, facets } = mesh;
    change.worstBefore = change.worstAfter = change.alignedBefore = change.alignedAfter = 1;
    change.energyBefore = change.energyAfter = 0;
    this.stamp++;
    if (this.cellStamps.length < cells.end) this.cellStamps = new Int32Array(2 * cells.end);
    if (this.facetStamps.length < facets.end) this.facetStamps = new Int32Array(2 * facets.end);
    for (let at = mark, end = history.mark; at < end && change.worstAfter > floor; at += RECORD) {
      const step: Step = history.records[at];
      const corners = history.records[at + 1];
      const index = history.records[at + 2] | 0;
      if (step === Step.Moved || step === Step.Reclassified) {
        for (let slot = cells.first[index]; slot >= 0 && change.worstAfter > floor; slot = cells.next[slot])
          this.measure(cells, slot >> 2);
        for (let slot = facets.first[index]; slot >= 0; slot = facets.next[slot]) this.measure(facets, slot >> 2);
      } else if (corners === cells.corners || corners === facets.corners) {
        const complex = corners === cells.corners ? cells : facets;
        if (step === Step.Added) this.measure(complex, index);
        else if (step === Step.Removed) this.countBefore(complex, history.records[at + 3]);
      }
    }
  }

  private measure(complex: Complex, s: number): void {
    const { change, mesh } = this;
    const isCell = complex === mesh.cells;
    const stamps = isCell ? this.cellStamps : this.facetStamps;
    if (complex.tags[s] < 0 || stamps[s] === this.stamp) return;
    stamps[s] = this.stamp;
    const value = isCell ? this.measures.quality(s) : this.measures.alignment(s);
    if (value === complex.values[s]) return;
    this.countBefore(complex, complex.values[s]);
    mesh.history.revalue(complex, s, value);
    if (!isCell) change.alignedAfter = Math.min(change.alignedAfter, value);
    else {
      change.worstAfter = Math.min(change.worstAfter, value);
      change.energyAfter += energyOf(value);
    }
  }

  /** A simplex that the same edit made has no value yet, and does not count. */
  private countBefore(complex: Complex, value: number): void {
    const { change } = this;
    if (Number.isNaN(value)) return;
    if (complex !== this.mesh.cells) change.alignedBefore = Math.min(change.alignedBefore, value);
    else {
      change.worstBefore = Math.min(change.worstBefore, value);
      change.energyBefore += energyOf(value);
    }
  }
}
