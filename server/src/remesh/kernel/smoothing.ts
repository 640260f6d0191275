/* Moves of one vertex within its model entity. */
import { Flag } from "../layout";
import { curvedQuality } from "./curvedQuality";
import { move, rollBack } from "./history";
import { directionsAt } from "./host";
import {
  ENERGY_POWER,
  energyFactor,
  energyOf,
  exceeds,
  followsSurface,
  keepsQuality,
  keptAbove,
  keptIf,
  lowersEnergy,
} from "./invariants";
import { Mesh } from "./mesh";
import { Point } from "./points";
import { List } from "./scratch";

/** A step is not tried where it promises to lower the energy by less than this share. */
const LEAST_GAIN = 0.01;

function canSlide(mesh: Mesh, v: i32): bool {
  return mesh.cells.touches(v) && mesh.entityDimensions[v] > 0 && !mesh.is(v, Flag.Held | Flag.Astray);
}

/**
 * Writes the direction in which the energy of a vertex's cells falls fastest, times about how far it is worth going.
 * Returns the share of the energy that is then lost, to first order, over the squared length of the way.
 */
function descent(mesh: Mesh, v: i32, step: Point): f64 {
  const cells = mesh.cells;
  const d = <f64>mesh.dimension;
  const from = mesh.point(v);
  let stiffness = 0.0;
  let energy = 0.0;
  step.set(0, 0, 0);
  for (let slot = cells.first[v]; slot >= 0; slot = cells.next[slot]) {
    // The edges a, b and c from v. A triangle has no c.
    const s = slot >> 2;
    const p = mesh.point(cells.vertex(s, i32((slot & 3) < 1)));
    const q = mesh.point(cells.vertex(s, 1 + i32((slot & 3) < 2)));
    const r = d === 2 ? from : mesh.point(cells.vertex(s, 2 + i32((slot & 3) < 3)));
    const ax = p.x - from.x, ay = p.y - from.y, az = p.z - from.z; // prettier-ignore
    const bx = q.x - from.x, by = q.y - from.y, bz = q.z - from.z; // prettier-ignore
    const cx = r.x - from.x, cy = r.y - from.y, cz = r.z - from.z; // prettier-ignore
    const sx = ax + bx + cx, sy = ay + by + cy, sz = az + bz + cz; // prettier-ignore
    // The normal of the facet opposite to v.
    const nx = d === 2 ? by - ay : (by - ay) * (cz - az) - (bz - az) * (cy - ay);
    const ny = d === 2 ? ax - bx : (bz - az) * (cx - ax) - (bx - ax) * (cz - az);
    const nz = d === 2 ? 0 : (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    const own = ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + cx * cx + cy * cy + cz * cz;
    // ∇ log quality = (2/d)·∇ log volume − ∇ log Σ length²
    const bySquares = 2 / ((d + 1) * own - sx * sx - sy * sy - sz * sz);
    const byHeight = 2 / (d * (nx * ax + ny * ay + nz * az));
    const gx = sx * bySquares - nx * byHeight;
    const gy = sy * bySquares - ny * byHeight;
    const gz = sz * bySquares - nz * byHeight;
    const weight = energyOf(cells.values[s]);
    energy += weight;
    step.set(step.x + weight * gx, step.y + weight * gy, step.z + weight * gz);
    stiffness += weight * (2 * (gx * gx + gy * gy + gz * gz) + 1.5 * d * bySquares);
  }
  step.set(step.x / stiffness, step.y / stiffness, step.z / stiffness);
  return (ENERGY_POWER * stiffness) / energy;
}

/** One step of gradient descent on the energy. Returns the factor by which that fell, or 1 if the vertex stayed. */
export function smooth(mesh: Mesh, v: i32): f64 {
  if (!canSlide(mesh, v)) return 1;
  const step = Point.several(1);
  const rate = descent(mesh, v, step);
  if (rate * step.dot(step) < LEAST_GAIN) return 1;
  const carriers = mesh.carriers(v, v);
  for (let length = 1.5; length > 0; length--) {
    const to = mesh.point(v).copy().shift(step, length);
    if (!mesh.drop(carriers, to, mesh.sizes[v])) continue;
    // On a surface, only the part of the step along it is left.
    const left = mesh.point(v).distanceTo(to) / length;
    if (rate * (left * left) < LEAST_GAIN) break;
    const mark = mesh.mark;
    move(mesh, v, to, true);
    if (keptIf(mesh, mark, exceeds(mesh, mark, 0) && lowersEnergy() && followsSurface())) return energyFactor();
  }
  return 1;
}

/** Moves a vertex by a step, if that betters the worst of its cells. */
function tryStep(mesh: Mesh, v: i32, star: List, direction: Point, by: f64, reach: f64): bool {
  const from = mesh.point(v).copy();
  const to = from.copy().shift(direction, by);
  if (!mesh.drop(mesh.carriers(v, v), to, reach)) return false;
  const worst = mesh.cells.worstOf(star);
  const bar = mesh.cells.values[worst] + 0.02 * abs(mesh.cells.values[worst]);
  // Most steps fail on the worst cell itself, which is quickly seen.
  mesh.place(v, to);
  const gains = curvedQuality(mesh, worst) > bar;
  mesh.place(v, from);
  if (!gains) return false;
  const mark = mesh.mark;
  move(mesh, v, to, true);
  return keptAbove(mesh, mark, bar);
}

/** A compass search for the best worst cell. It needs no gradient, so it also serves cells that are inverted. */
export function relocate(mesh: Mesh, v: i32): bool {
  if (!canSlide(mesh, v)) return false;
  const mark = mesh.mark;
  const star = mesh.cells.star(v, v);
  const before = mesh.cells.leastAt(v);
  const axes = Point.several(3);
  const axisCount = directionsAt(mesh, mesh.carriers(v, v), v, axes);
  const neighbours = mesh.cells.link(star, v, v);
  let reach = Infinity;
  for (let i = 0; i < neighbours.length; i++) reach = min(reach, mesh.length(neighbours[i], v));
  for (let step = 0.4 * reach, tries = 0; step > 0.04 * reach && tries < 5; tries++) {
    let moved = false;
    for (let k = 0; k < axisCount; k++) {
      if (tryStep(mesh, v, star, axes.at(k), step, reach) || tryStep(mesh, v, star, axes.at(k), -step, reach))
        moved = true;
    }
    if (!moved) step /= 3;
  }
  if (mesh.cells.leastAt(v) > max(0, 1.02 * before)) return true;
  rollBack(mesh, mark);
  return false;
}

/** The worst cell must keep this share of its quality, unless it stays fair. */
function tryMove(mesh: Mesh, v: i32, to: Point, arrives: bool, share: f64): bool {
  const mark = mesh.mark;
  move(mesh, v, to, arrives);
  return keptIf(mesh, mark, exceeds(mesh, mark, 0) && keepsQuality(share, 0.1));
}

/** Moves a vertex that is astray to its place on the model, if its cells allow that. */
export function arrive(mesh: Mesh, v: i32): bool {
  return !mesh.is(v, Flag.Astray) || tryMove(mesh, v, mesh.target(v), true, 0.25);
}

/** Moves it part of the way. */
export function approach(mesh: Mesh, v: i32): void {
  if (!tryMove(mesh, v, mesh.point(v).towards(mesh.target(v), 0.5), false, 0.4))
    tryMove(mesh, v, mesh.point(v).towards(mesh.target(v), 0.2), false, 0.4);
}
