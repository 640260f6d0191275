/*
 * The commonest curved element, in closed form and two at a time. Its Jacobian is affine, and so follows from those at
 * its four corners. In the scratch memory, column b of J at corner q starts at [9q + 3b].
 */
import { Operation } from "../../layout";
import { Tets } from "../../meshLayout";
import { argument, at, get, put, word } from "../simd";
import { add, both, minor, mul, sub, sumOfThree } from "./doubles";

/** The sums over the corners, as if at a fifth; twice the Bézier control points; and the adjugate of the sum. */
const SUM = 36;
const NET = 45;
const ADJUGATE = 61;
/** Far above the relative error of the few sums that give an entry of J. */
const ROUNDING: f64 = 64 * f64.EPSILON;
/** By how much the diagonal must dominate in the proof, which keeps det J clear of any floor. */
const DOMINANCE: f64 = 0.25;

// @inline
function coordinate(nodes: usize, node: usize, axis: i32): v128 {
  return f64x2(get(nodes, 3 * node + axis), get(nodes, 30 + 3 * node + axis));
}

/** Returns how far each tet reaches from its first node. All is taken from there, so that a far origin costs no digits. */
function findColumns(nodes: usize, between: usize, c: usize): v128 {
  let extent = both(0);
  for (let a = 0; a < 3; a++) {
    const origin = coordinate(nodes, 0, a);
    for (let i = 0; i < 4; i++) {
      const corner = sub(coordinate(nodes, word(between, 5 * i), a), origin);
      put(c, NET + 5 * i, add(corner, corner));
      extent = f64x2.pmax(extent, f64x2.abs(corner));
      for (let j = 0; j < i; j++) {
        const middle = sub(coordinate(nodes, word(between, 4 * i + j), a), origin);
        const control = sub(sub(mul(both(4), middle), corner), mul(both(0.5), at(c, NET + 5 * j)));
        put(c, NET + 4 * i + j, control);
        put(c, NET + 4 * j + i, control);
        extent = f64x2.pmax(extent, f64x2.abs(middle));
      }
    }
    for (let b = 0; b < 3; b++) {
      let sum = both(0);
      for (let q = 0; q < 4; q++) {
        const entry = sub(at(c, NET + 4 * q + b + 1), at(c, NET + 4 * q));
        put(c, 9 * q + 3 * b + a, entry);
        sum = add(sum, entry);
      }
      put(c, SUM + 3 * b + a, sum);
    }
  }
  return extent;
}

/** The determinant of the first column at i, the second at j and the third at k. */
// @inline
function mixed(c: usize, i: i32, j: i32, k: i32): v128 {
  return sumOfThree(
    mul(at(c, i), minor(at(c, j + 4), at(c, k + 8), at(c, j + 5), at(c, k + 7))),
    mul(at(c, i + 1), minor(at(c, j + 5), at(c, k + 6), at(c, j + 3), at(c, k + 8))),
    mul(at(c, i + 2), minor(at(c, j + 3), at(c, k + 7), at(c, j + 4), at(c, k + 6))),
  );
}

/** Exact, since ∫ λᵢλⱼλₖ = (1 + δᵢⱼ + δⱼₖ + δᵢₖ + 2δᵢⱼₖ) / 720 over the reference tet. */
function volume(c: usize): v128 {
  let sum = mixed(c, SUM, SUM, SUM);
  for (let q = 0; q < SUM; q += 9) {
    const pairs = sumOfThree(mixed(c, q, q, SUM), mixed(c, SUM, q, q), mixed(c, q, SUM, q));
    sum = add(sum, add(pairs, mul(both(2), mixed(c, q, q, q))));
  }
  return f64x2.div(sum, both(720));
}

/** The least of ±det(T)² / ‖T‖⁶ over the points, T = J·W⁻¹ with W the ideal tet. */
function cubedQuality(tets: usize, t: usize): v128 {
  const w = word(tets, Tets.IdealInverse);
  // W is upper triangular. This leaves T at the first corner, and then its change along each axis.
  for (let q = 0; q < SUM; q += 9) {
    for (let k = 8; k >= 0; k--) {
      let entry = both(0);
      for (let b = 0; b <= k / 3; b++) entry = add(entry, mul(at(t, q + 3 * b + (k % 3)), both(get(w, 3 * b + k / 3))));
      put(t, q + k, q > 0 ? sub(entry, at(t, k)) : entry);
    }
  }
  let least = both(Infinity);
  for (let point = word(tets, Tets.Points), end = point + 24 * word(tets, Tets.PointCount); point < end; point += 24) {
    const u = both(get(point, 0));
    const v = both(get(point, 1));
    const s = both(get(point, 2));
    let norm = both(0);
    for (let k = 0; k < 9; k++) {
      const entry = add(sumOfThree(at(t, k), mul(u, at(t, 9 + k)), mul(v, at(t, 18 + k))), mul(s, at(t, 27 + k)));
      put(t, SUM + k, entry);
      norm = add(norm, mul(entry, entry));
    }
    const det = mixed(t, SUM, SUM, SUM);
    const cubed = f64x2.div(mul(det, f64x2.abs(det)), mul(mul(norm, norm), norm));
    least = f64x2.min(least, v128.and(cubed, f64x2.gt(norm, both(0))));
  }
  return least;
}

// @inline
function lengthOf(c: usize, first: i32): v128 {
  return sumOfThree(f64x2.abs(at(c, first)), f64x2.abs(at(c, first + 1)), f64x2.abs(at(c, first + 2)));
}

// @inline
function dotOf(c: usize, i: i32, j: i32): v128 {
  return sumOfThree(mul(at(c, i), at(c, j)), mul(at(c, i + 1), at(c, j + 1)), mul(at(c, i + 2), at(c, j + 2)));
}

/**
 * 1 where det J > 0 is proved: with M the inverse of J's mean, M·J is diagonally dominant by columns at each corner,
 * and so throughout. It holds too for every J whose entries are within `error` of this one's.
 */
function isNearlyAffine(c: usize, error: v128): v128 {
  const det = mixed(c, SUM, SUM, SUM);
  const size = mul(mul(lengthOf(c, SUM), lengthOf(c, SUM + 3)), lengthOf(c, SUM + 6));
  let holds = f64x2.gt(det, mul(both(1000 * ROUNDING), size));
  const scale = f64x2.div(both(4), det);
  let needed = both(DOMINANCE);
  for (let r = 0; r < 3; r++) {
    const u = SUM + 3 * ((r + 1) % 3);
    const v = SUM + 3 * ((r + 2) % 3);
    for (let a = 0; a < 3; a++) {
      const i = (a + 1) % 3;
      const j = (a + 2) % 3;
      put(c, ADJUGATE + 3 * r + a, mul(scale, minor(at(c, u + i), at(c, v + j), at(c, u + j), at(c, v + i))));
    }
    needed = add(needed, mul(error, lengthOf(c, ADJUGATE + 3 * r)));
  }
  for (let column = 0; column < 12; column++) {
    let lead = both(0);
    for (let r = 0; r < 3; r++) {
      const entry = dotOf(c, ADJUGATE + 3 * r, 3 * column);
      lead = r === column % 3 ? add(lead, entry) : sub(lead, f64x2.abs(entry));
    }
    holds = v128.and(holds, f64x2.gt(lead, needed));
  }
  return v128.and(holds, both(1));
}

/** Over pairs of tets. For a proof, each result starts as the most by which an entry of J may be off. */
export function measureTets(operation: i32, from: i32, to: i32, scratch: usize): void {
  const tets = argument(0);
  const results = word(tets, Tets.Results);
  for (let pair = from; pair < to; pair++) {
    const extent = findColumns(word(tets, Tets.Nodes) + 480 * <usize>pair, word(tets, Tets.Between), scratch);
    if (operation === Operation.TetQualities) put(results, pair, cubedQuality(tets, scratch));
    else if (operation === Operation.TetVolumes) put(results, pair, volume(scratch));
    else put(results, pair, isNearlyAffine(scratch, add(mul(both(ROUNDING), extent), at(results, pair))));
  }
}
