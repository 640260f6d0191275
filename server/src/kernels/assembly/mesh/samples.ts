/* Points on facets, and the weights that integrate over them. */
import { Facets, Point, Sampling } from "../../meshLayout";
import { argument, at, get, put, set, word } from "../simd";
import { add, both, mul, sub } from "./doubles";

/** Writes Σ weightᵢ·(nodeᵢ − node₀). The nodes are taken from the first so that a far origin costs no digits. */
// @inline
function combine(weights: usize, nodes: usize, count: i32, out: usize): void {
  let xy = both(0);
  let z = both(0);
  for (let i = 1; i < count; i++) {
    const weight = both(get(weights, i));
    xy = add(xy, mul(weight, sub(at(nodes, 2 * i), at(nodes, 0))));
    z = add(z, mul(weight, sub(at(nodes, 2 * i + 1), at(nodes, 1))));
  }
  put(out, 0, xy);
  put(out, 1, z);
}

/** The same for weights whose sum is 1, which give a point. */
// @inline
export function interpolate(weights: usize, nodes: usize, count: i32, out: usize): void {
  combine(weights, nodes, count, out);
  put(out, 0, add(at(out, 0), at(nodes, 0)));
  put(out, 1, add(at(out, 1), at(nodes, 1)));
}

/** The length of the tangent, or of the cross product of the two. `row` is the sample's offset in each table. */
function localMeasure(sampling: usize, row: usize, nodes: usize, count: i32, u: usize): f64 {
  combine(word(sampling, Sampling.SlopesU) + row, nodes, count, u);
  if (word(sampling, Sampling.SlopesV) === 0) return sqrt(get(u, 0) * get(u, 0) + get(u, 1) * get(u, 1));
  const v = u + Point.Bytes;
  combine(word(sampling, Sampling.SlopesV) + row, nodes, count, v);
  const x = get(u, 1) * get(v, 2) - get(u, 2) * get(v, 1);
  const y = get(u, 2) * get(v, 0) - get(u, 0) * get(v, 2);
  const z = get(u, 0) * get(v, 1) - get(u, 1) * get(v, 0);
  return sqrt(x * x + y * y + z * z);
}

/** Arguments: facets whose kinds are `Sampling`s, the points to write, and how many each facet has room for. */
export function sampleFacets(from: i32, to: i32, scratch: usize): void {
  const facets = argument(0);
  const starts = word(facets, Facets.Starts);
  for (let f = from; f < to; f++) {
    const sampling = word(word(facets, Facets.Kinds), f);
    const nodes = word(facets, Facets.Nodes) + Point.Bytes * word(starts, f);
    const count = <i32>(word(starts, f + 1) - word(starts, f));
    const weights = word(sampling, Sampling.Weights);
    let out = argument(1) + Point.Bytes * argument(2) * <usize>f;
    for (let q: usize = 0; q < word(sampling, Sampling.Count); q++, out += Point.Bytes) {
      const row = 8 * q * count;
      interpolate(word(sampling, Sampling.Values) + row, nodes, count, out);
      set(out, 3, get(weights, q) * localMeasure(sampling, row, nodes, count, scratch));
    }
  }
}
