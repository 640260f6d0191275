/** Moves of one vertex within its model entity. */
import { unitNormal } from "../geometry/projection";
import { freedomWithin } from "../numerics/freedom";
import { distanceBetween, interpolated, stepped } from "../numerics/vectors";
import { type EditableMesh, Flag, footOn } from "./editableMesh";
import { type Editor, ENERGY_POWER, energyOf } from "./editor";
import { exceeds, FOLLOWS_SURFACE, type Invariant, keepsQuality, LOWERS_ENERGY, NO_INVERSION } from "./invariants";

const SMOOTHING = [NO_INVERSION, LOWERS_ENERGY, FOLLOWS_SURFACE];

function canSlide(mesh: EditableMesh, v: number): boolean {
  return mesh.cells.touches(v) && mesh.entityDimensions[v] > 0 && !mesh.is(v, Flag.Held | Flag.Astray);
}

/** A step is not tried where it promises to lower the energy by less than this share. */
const LEAST_GAIN = 0.01;

/** The last step of `descent`. */
const step = new Float64Array(3);

/**
 * Finds the direction in which the energy of a vertex's cells falls fastest, and about how far it is worth going.
 * Returns the share of the energy that is then lost, to first order, over the squared length of the way.
 */
function descent({ cells, dimension: d, points: p }: EditableMesh, v: number): number {
  const { vertices, next, values } = cells;
  const x = p[3 * v];
  const y = p[3 * v + 1];
  const z = p[3 * v + 2];
  step[0] = step[1] = step[2] = 0;
  let stiffness = 0;
  let energy = 0;
  for (let slot = cells.first[v]; slot >= 0; slot = next[slot]) {
    // The edges a, b and c from v. A triangle has no c.
    const first = slot & ~3;
    const i = 3 * vertices[slot > first ? first : first + 1];
    const j = 3 * vertices[slot > first + 1 ? first + 1 : first + 2];
    const k = 3 * (d === 2 ? v : vertices[slot > first + 2 ? first + 2 : first + 3]);
    const ax = p[i] - x;
    const ay = p[i + 1] - y;
    const az = p[i + 2] - z;
    const bx = p[j] - x;
    const by = p[j + 1] - y;
    const bz = p[j + 2] - z;
    const cx = p[k] - x;
    const cy = p[k + 1] - y;
    const cz = p[k + 2] - z;
    // The normal of the facet opposite to v.
    const nx = d === 2 ? by - ay : (by - ay) * (cz - az) - (bz - az) * (cy - ay);
    const ny = d === 2 ? ax - bx : (bz - az) * (cx - ax) - (bx - ax) * (cz - az);
    const nz = d === 2 ? 0 : (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    const sx = ax + bx + cx;
    const sy = ay + by + cy;
    const sz = az + bz + cz;
    const own = ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + cx * cx + cy * cy + cz * cz;
    // ∇ log quality = (2/d)·∇ log volume − ∇ log Σ length²
    const bySquares = 2 / ((d + 1) * own - sx * sx - sy * sy - sz * sz);
    const byHeight = 2 / (d * (nx * ax + ny * ay + nz * az));
    const gx = sx * bySquares - nx * byHeight;
    const gy = sy * bySquares - ny * byHeight;
    const gz = sz * bySquares - nz * byHeight;
    const weight = energyOf(values[slot >> 2]);
    energy += weight;
    step[0] += weight * gx;
    step[1] += weight * gy;
    step[2] += weight * gz;
    stiffness += weight * (2 * (gx * gx + gy * gy + gz * gz) + 1.5 * d * bySquares);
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
  const { mesh } = editor;
  if (!canSlide(mesh, v)) return 1;
  const rate = descent(mesh, v);
  return rate * (step[0] * step[0] + step[1] * step[1] + step[2] * step[2]) < LEAST_GAIN
    ? 1
    : takeStep(editor, v, rate);
}

function takeStep(editor: Editor, v: number, rate: number): number {
  const { mesh, change } = editor;
  const from = mesh.point(v);
  const carriers = mesh.carriers(v);
  for (let length = 1.5; length > 0; length--) {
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
