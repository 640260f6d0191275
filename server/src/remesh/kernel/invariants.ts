/* What an edit must leave true. It is measured after it has been made, and a refusal rolls it back. */
import { WELL_ALIGNED } from "../layout";
import { Complex } from "./complex";
import { curvedQuality } from "./curvedQuality";
import { changeAt, revalue, rollBack, Step } from "./history";
import { Mesh } from "./mesh";
import { alignment } from "./normals";

export const ENERGY_POWER = 6.0;
/** To be rid of a sliver, an alignment of this cosine will do. */
const SLIVER = 0.1;
const ROUGHLY_ALIGNED = 0.4;

/** Over the cells and facets that the last edit changed, before and after it: the least quality, and the least alignment. */
let worstBefore = 1.0;
let worstAfter = 1.0;
let alignedBefore = 1.0;
let alignedAfter = 1.0;
/** Σ quality^−6, which is nearly the worst alone, but lets one poor cell give way to another. */
let energyBefore = 0.0;
let energyAfter = 0.0;

/** The share of a cell in the energy: quality^−`ENERGY_POWER`. */
// @inline
export function energyOf(quality: f64): f64 {
  const cube = quality * quality * quality;
  return quality > 0 ? 1 / (cube * cube) : Infinity;
}

/** A simplex that the same edit made has no value yet, and does not count. */
function countBefore(mesh: Mesh, complex: Complex, value: f64): void {
  if (isNaN(value)) return;
  if (complex !== mesh.cells) alignedBefore = min(alignedBefore, value);
  else {
    worstBefore = min(worstBefore, value);
    energyBefore += energyOf(value);
  }
}

function measure(mesh: Mesh, complex: Complex, s: i32): void {
  if (!complex.takes(s)) return;
  const value = complex === mesh.cells ? curvedQuality(mesh, s) : alignment(mesh, s);
  if (value === complex.values[s]) return;
  countBefore(mesh, complex, complex.values[s]);
  revalue(mesh, complex, s, value);
  if (complex !== mesh.cells) alignedAfter = min(alignedAfter, value);
  else {
    worstAfter = min(worstAfter, value);
    energyAfter += energyOf(value);
  }
}

/** Measures what has changed since a mark, and says whether all those cells exceed a quality. It stops at one that does not. */
export function exceeds(mesh: Mesh, mark: i32, floor: f64): bool {
  const cells = mesh.cells;
  const facets = mesh.facets;
  worstBefore = worstAfter = alignedBefore = alignedAfter = 1;
  energyBefore = energyAfter = 0;
  cells.startPass();
  facets.startPass();
  for (let at = mark, end = mesh.mark; at < end && worstAfter > floor; at++) {
    const change = changeAt(mesh, at);
    const complex = changetype<Complex>(change.complex);
    const index = change.index;
    if (change.step === Step.Moved || change.step === Step.Reclassified) {
      for (let slot = cells.first[index]; slot >= 0 && worstAfter > floor; slot = cells.next[slot])
        measure(mesh, cells, slot >> 2);
      for (let slot = facets.first[index]; slot >= 0; slot = facets.next[slot]) measure(mesh, facets, slot >> 2);
    } else if (complex === cells || complex === facets) {
      if (change.step === Step.Added) measure(mesh, complex, index);
      else if (change.step === Step.Removed) countBefore(mesh, complex, change.value);
    }
  }
  return worstAfter > floor;
}

/** This and the next two ask about the edit that was last measured. */
export function followsSurface(): bool {
  return alignedAfter >= min(worstBefore < SLIVER ? ROUGHLY_ALIGNED : WELL_ALIGNED, alignedBefore);
}

/** The worst cell keeps this share of its quality, or else stays above `enough`. */
export function keepsQuality(share: f64, enough: f64): bool {
  return worstAfter >= min(share * worstBefore, enough);
}

export function lowersEnergy(): bool {
  return energyAfter < 0.999 * energyBefore;
}

/** The factor by which it changed the energy. */
export function energyFactor(): f64 {
  return energyAfter / energyBefore;
}

/** Keeps the changes since a mark if their invariants hold, and else takes them back. */
export function keptIf(mesh: Mesh, mark: i32, holds: bool): bool {
  if (holds) mesh.kept++;
  else rollBack(mesh, mark);
  return holds;
}

/** The usual judgement: the cells exceed a quality, and the facets follow the surface. */
export function keptAbove(mesh: Mesh, mark: i32, least: f64): bool {
  return keptIf(mesh, mark, exceeds(mesh, mark, least) && followsSurface());
}
