/** Moves of one vertex within its model entity. */
import { unitNormal } from "../geometry/projection";
import { freedomWithin } from "../numerics/freedom";
import { distanceBetween, dot, interpolated, stepped } from "../numerics/vectors";
import { SLOTS } from "./complex";
import { type EditableMesh, Flag, footOn } from "./editableMesh";
import { type Editor, ENERGY_POWER, energyOf } from "./editor";
import { exceeds, FOLLOWS_SURFACE, type Invariant, keepsQuality, LOWERS_ENERGY, NO_INVERSION } from "./invariants";

const SMOOTHING = [NO_INVERSION, LOWERS_ENERGY, FOLLOWS_SURFACE];

function canSlide(mesh: EditableMesh, v: number): boolean {
  return mesh.cells.touches(v) && mesh.entityDimensions[v] > 0 && !mesh.is(v, Flag.Held | Flag.Astray);
}

const e = new Float64Array(9);

/** A step is not tried where it promises to lower the energy by less than this share. */
const LEAST_GAIN = 0.01;

/** The last step of `descent`. */
const step = new Float64Array(3);

/**
 * Finds the direction in which the energy of a vertex's cells falls fastest, and about how far it is worth going.
 * Returns the share of the energy that is then lost, to first order, over the squared length of the way.
 */
function descent({ cells, dimension: d, points: p }: EditableMesh, v: number): number {
  step[0] = step[1] = step[2] = 0;
  let stiffness = 0;
  let energy = 0;
  for (let slot = cells.first[v]; slot >= 0; slot = cells.next[slot]) {
    const s = slot >> 2;
    // The edges from v, and the normal of the facet opposite to it.
    e[6] = e[7] = e[8] = 0;
    for (let k = 0, n = 0; k <= d; k++) {
      const u = cells.vertices[SLOTS * s + k];
      if (u !== v) for (let a = 0; a < 3; a++) e[n++] = p[3 * u + a] - p[3 * v + a];
    }
    const ux = e[3] - e[0];
    const uy = e[4] - e[1];
    const uz = e[5] - e[2];
    const wx = d === 2 ? 0 : e[6] - e[0];
    const wy = d === 2 ? 0 : e[7] - e[1];
    const wz = d === 2 ? 1 : e[8] - e[2];
    const nx = uy * wz - uz * wy;
    const ny = uz * wx - ux * wz;
    const nz = ux * wy - uy * wx;
    const height = nx * e[0] + ny * e[1] + nz * e[2];
    let squares = 0;
    for (let k = 0; k < 3 * d; k++) squares += (d + 1) * e[k] * e[k];
    for (let a = 0; a < 3; a++) squares -= (e[a] + e[3 + a] + e[6 + a]) ** 2;
    // ∇ log quality = (2/d)·∇ log volume − ∇ log Σ length²
    const gx = (2 * (e[0] + e[3] + e[6])) / squares - (2 * nx) / (d * height);
    const gy = (2 * (e[1] + e[4] + e[7])) / squares - (2 * ny) / (d * height);
    const gz = (2 * (e[2] + e[5] + e[8])) / squares - (2 * nz) / (d * height);
    const weight = energyOf(cells.values[s]);
    energy += weight;
    step[0] += weight * gx;
    step[1] += weight * gy;
    step[2] += weight * gz;
    stiffness += weight * (2 * (gx * gx + gy * gy + gz * gz) + (3 * d) / squares);
  }
  for (let a = 0; a < 3; a++) step[a] /= stiffness;
  return (ENERGY_POWER * stiffness) / energy;
}

function tryMove(
  editor: Editor,
  v: number,
  to: Float64Array | undefined,
  invariants: readonly Invariant[],
  floor = 0,
): boolean {
  const { history } = editor.mesh;
  const { mark } = history;
  if (to) history.move(v, to);
  return to !== undefined && editor.keeps(mark, invariants, floor);
}

/** One step of gradient descent on the energy. Returns the factor by which that fell, or 1 if the vertex stayed. */
export function smooth(editor: Editor, v: number): number {
  const { mesh, change } = editor;
  if (!canSlide(mesh, v)) return 1;
  const rate = descent(mesh, v);
  if (rate * dot(step, step) < LEAST_GAIN) return 1;
  const [from, carriers] = [mesh.point(v), mesh.carriers(v)];
  for (const length of [1.5, 0.5]) {
    const to = footOn(carriers, stepped(from, step, length), mesh.sizes[v]);
    // On a surface, only the part of the step along it is left.
    if (to && rate * (distanceBetween(from, to) / length) ** 2 < LEAST_GAIN) break;
    if (!tryMove(editor, v, to, SMOOTHING)) continue;
    return change.energyAfter / change.energyBefore;
  }
  return 1;
}

/** A compass search for the best worst cell. It needs no gradient, so it also serves cells that are inverted. */
export function relocate(editor: Editor, v: number): boolean {
  const { mesh } = editor;
  const { cells, history } = mesh;
  if (!canSlide(mesh, v)) return false;
  const { mark } = history;
  const [carriers, star] = [mesh.carriers(v), cells.star(v)];
  const before = cells.least(star);
  const axes = freedomWithin(
    carriers.map((surface) => unitNormal(surface, mesh.point(v))),
    mesh.dimension,
  );
  const reach = cells.link(star, v).reduce((least, u) => Math.min(least, mesh.length(u, v)), Infinity);
  for (let step = 0.4 * reach, tries = 0; step > 0.04 * reach && tries < 5; tries++) {
    let moved = false;
    for (let k = 0; k < axes.length; k += 3) {
      const along = (by: number): boolean => {
        const from = mesh.point(v);
        const to = footOn(carriers, stepped(from, axes.subarray(k), by), reach);
        const worst = star.reduce((s, t) => (cells.values[t] < cells.values[s] ? t : s));
        const bar = cells.values[worst] + 0.02 * Math.abs(cells.values[worst]);
        if (!to) return false;
        // Most steps fail on the worst cell itself, which is quickly seen.
        mesh.place(v, to[0], to[1], to[2]);
        const gains = editor.measures.quality(worst) > bar;
        mesh.place(v, from[0], from[1], from[2]);
        return gains && tryMove(editor, v, to, [exceeds(bar), FOLLOWS_SURFACE], bar);
      };
      if (along(step) || along(-step)) moved = true;
    }
    if (!moved) step /= 3;
  }
  if (cells.least(star) > Math.max(0, 1.02 * before)) return true;
  history.rollBack(mark);
  return false;
}

const [ARRIVING, APPROACHING] = [
  [NO_INVERSION, keepsQuality(0.25, 0.1)],
  [NO_INVERSION, keepsQuality(0.4, 0.1)],
];

/** Moves a vertex that is astray to its place on the model, if its cells allow that. */
export function arrive(editor: Editor, v: number): boolean {
  return !editor.mesh.is(v, Flag.Astray) || tryMove(editor, v, editor.mesh.target(v), ARRIVING);
}

/** Moves it part of the way. */
export function approach(editor: Editor, v: number): void {
  const { mesh } = editor;
  for (const share of [0.5, 0.2]) {
    const { mark } = mesh.history;
    mesh.history.move(v, interpolated(mesh.point(v), mesh.target(v), share), false);
    if (editor.keeps(mark, APPROACHING)) return;
  }
}
