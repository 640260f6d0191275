/* Samples the Jacobians of elements of any one kind, two at a time. A plane element has J₃₃ = 1, which counts in no norm. */
import { Jacobians } from "../../meshLayout";
import { argument, at, get, put, word } from "../simd";
import { add, both, minor, mul, sub, sumOfThree } from "./doubles";

/** In the scratch memory: J by rows, W⁻¹ by rows, and the nodes, each taken from the first so that a far origin costs no digits. */
const INVERSE = 9;
const OFFSETS = 18;

function loadPair(record: usize, pair: i32, scratch: usize): void {
  const d = <i32>word(record, Jacobians.Dimension);
  const count = <i32>word(record, Jacobians.NodeCount);
  const first = word(record, Jacobians.Nodes) + 16 * <usize>(d * count * pair);
  const second = first + 8 * <usize>(d * count);
  for (let a = 0; a < 3; a++) {
    const origin = f64x2(get(first, a), get(second, a));
    for (let i = 1; i < count; i++) {
      const offset = a < d ? sub(f64x2(get(first, d * i + a), get(second, d * i + a)), origin) : both(0);
      put(scratch, OFFSETS + 3 * i + a, offset);
    }
  }
  const inverses = word(record, Jacobians.Inverses) + 144 * <usize>pair;
  for (let k = 0; k < 9; k++) put(scratch, INVERSE + k, f64x2(get(inverses, k), get(inverses, 9 + k)));
}

/** Column b of J, from the slopes of the basis along axis b. */
// @inline
function findColumn(slopes: usize, count: i32, b: i32, scratch: usize): void {
  let x = both(0);
  let y = both(0);
  let z = both(0);
  for (let i = 1; i < count; i++) {
    const slope = both(get(slopes, i));
    x = add(x, mul(slope, at(scratch, OFFSETS + 3 * i)));
    y = add(y, mul(slope, at(scratch, OFFSETS + 3 * i + 1)));
    z = add(z, mul(slope, at(scratch, OFFSETS + 3 * i + 2)));
  }
  put(scratch, b, x);
  put(scratch, 3 + b, y);
  put(scratch, 6 + b, z);
}

/** ‖J·W⁻¹‖² */
function squaredNorm(j: usize, d: i32): v128 {
  let norm = both(0);
  for (let a = 0; a < 3 * d; a += 3) {
    for (let b = INVERSE; b < INVERSE + d; b++) {
      const entry = sumOfThree(
        mul(at(j, a), at(j, b)),
        mul(at(j, a + 1), at(j, b + 3)),
        mul(at(j, a + 2), at(j, b + 6)),
      );
      norm = add(norm, mul(entry, entry));
    }
  }
  return norm;
}

function samplePair(record: usize, pair: i32, j: usize): void {
  const d = <i32>word(record, Jacobians.Dimension);
  const count = <i32>word(record, Jacobians.NodeCount);
  const points = <i32>word(record, Jacobians.PointCount);
  const weights = word(record, Jacobians.Weights);
  let result = both(weights === 0 ? Infinity : 0);
  for (let a = 0; a < 3; a++) put(j, 3 * a + 2, both(a === 2 ? 1 : 0));
  for (let q = 0; q < points; q++) {
    for (let b = 0; b < d; b++)
      findColumn(word(record, Jacobians.Slopes) + 8 * <usize>((b * points + q) * count), count, b, j);
    const det = sumOfThree(
      mul(at(j, 0), minor(at(j, 4), at(j, 8), at(j, 5), at(j, 7))),
      mul(at(j, 1), minor(at(j, 5), at(j, 6), at(j, 3), at(j, 8))),
      mul(at(j, 2), minor(at(j, 3), at(j, 7), at(j, 4), at(j, 6))),
    );
    if (weights !== 0) result = add(result, mul(both(get(weights, q)), det));
    else {
      const norm = squaredNorm(j, d);
      const ratio = f64x2.div(det, d === 2 ? norm : mul(norm, f64x2.sqrt(norm)));
      result = f64x2.min(result, v128.and(ratio, f64x2.gt(norm, both(0))));
    }
  }
  put(word(record, Jacobians.Results), pair, result);
}

/** Over pairs of elements. */
export function sampleJacobians(from: i32, to: i32, scratch: usize): void {
  for (let pair = from; pair < to; pair++) {
    loadPair(argument(0), pair, scratch);
    samplePair(argument(0), pair, scratch);
  }
}
