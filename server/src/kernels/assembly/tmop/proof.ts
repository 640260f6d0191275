/*
 * The proof of fem/validity.ts, for the line search: shared between threads, in f64. It answers "proved above the
 * floor" or "not here"; whatever it cannot prove within a fixed depth is left to that one.
 */
import { Batch, Problem, Proof, Table } from "../../tmopLayout";
import { get, real, set, word } from "../simd";

/** Contracts the fastest index with a matrix, and makes its result the slowest. */
function contract(matrix: usize, rows: usize, width: usize, lines: usize, from: usize, to: usize): void {
  for (let row: usize = 0; row < rows; row++, matrix += 8 * width) {
    for (let source = from, end = from + 8 * width * lines; source < end; source += 8 * width, to += 8) {
      let sum: f64 = 0;
      for (let k: usize = 0; k < width; k++) sum += get(matrix, k) * get(source, k);
      store<f64>(to, sum);
    }
  }
}

/** Component a of column b is `stride` bytes times (3b + a) into `columns`. */
function findColumns(
  d: i32,
  proof: usize,
  nodes: usize,
  count: usize,
  positions: usize,
  columns: usize,
  stride: usize,
): void {
  const width = word(proof, Proof.Width);
  const axes = width === count ? 1 : d;
  const component = columns + 9 * stride;
  for (let a = 0; a < d; a++) {
    const axis = positions + 8 * <usize>a;
    const origin = get(axis, <usize>d * load<u32>(nodes));
    for (let i: usize = 0; i < count; i++) set(component, i, get(axis, <usize>d * load<u32>(nodes + 16 * i)) - origin);
    for (let b = 0; b < d; b++) {
      let from = component;
      let lines = count / width;
      for (let pass = 0; pass < axes; pass++) {
        const rows = axes === 1 ? word(proof, Proof.Terms + b) : pass === b ? width - 1 : width;
        const to = pass + 1 === axes ? columns + stride * <usize>(3 * b + a) : from + stride;
        contract(word(proof, Proof.Factors + 3 * b + pass), rows, width, lines, from, to);
        lines = (lines * rows) / width;
        from = to;
      }
    }
  }
}

/** With M the inverse of J's mean, whether M·J is diagonally dominant by columns throughout. */
function nearlyAffine(d: i32, proof: usize, columns: usize, stride: usize, mean: usize): bool {
  for (let k = 0; k < 9; k++) {
    const terms = word(proof, Proof.Terms + min(k / 3, d - 1));
    let sum: f64 = k === 8 && d === 2 ? <f64>terms : 0;
    if (k % 3 < d && k / 3 < d) for (let i: usize = 0; i < terms; i++) sum += get(columns + stride * <usize>k, i);
    set(mean, k, sum / <f64>terms);
  }
  const inverse = mean + 72;
  for (let k = 0; k < 9; k++) {
    const u = mean + 24 * <usize>((k / 3 + 1) % 3);
    const v = mean + 24 * <usize>((k / 3 + 2) % 3);
    set(inverse, k, get(u, (k + 1) % 3) * get(v, (k + 2) % 3) - get(u, (k + 2) % 3) * get(v, (k + 1) % 3));
  }
  const det = get(mean, 0) * get(inverse, 0) + get(mean, 1) * get(inverse, 1) + get(mean, 2) * get(inverse, 2);
  if (!(det > 0)) return false;
  for (let b = 0; b < d; b++) {
    const column = columns + 3 * stride * <usize>b;
    for (let i: usize = 0, terms = word(proof, Proof.Terms + b); i < terms; i++) {
      const x = get(column, i);
      const y = get(column + stride, i);
      const z = d === 3 ? get(column + 2 * stride, i) : 0;
      let margin: f64 = 0;
      for (let r = 0, row = inverse; r < d; r++, row += 24) {
        const entry = get(row, 0) * x + get(row, 1) * y + get(row, 2) * z;
        margin += r === b ? entry : -abs(entry);
      }
      if (!(margin > 0.25 * det)) return false;
    }
  }
  return true;
}

/** box += u1·v1 − u2·v2 */
function convolve(
  box: usize,
  u1: usize,
  u2: usize,
  uPlaces: usize,
  uCount: usize,
  v1: usize,
  v2: usize,
  vPlaces: usize,
  vCount: usize,
): void {
  for (let i: usize = 0; i < uCount; i++) {
    const first = get(u1, i);
    const second = get(u2, i);
    const shifted = box + 8 * load<u32>(uPlaces + 4 * i);
    for (let j: usize = 0; j < vCount; j++) {
      const place = shifted + 8 * load<u32>(vPlaces + 4 * j);
      store<f64>(place, load<f64>(place) + first * get(v1, j) - second * get(v2, j));
    }
  }
}

/** Writes det J's coefficients to `out`, and uses the five boxes after it. */
function determinant(d: i32, proof: usize, columns: usize, stride: usize, out: usize): void {
  const size = 8 * word(proof, Proof.BoxSize);
  for (let k = 0; k < 3 * d; k++) {
    const terms = word(proof, Proof.Terms + k / 3);
    const binomials = word(proof, Proof.Binomials + k / 3);
    const column = columns + stride * <usize>k;
    if (k % 3 < d) for (let i: usize = 0; i < terms; i++) set(column, i, get(column, i) * get(binomials, i));
  }
  const total = out + size;
  const minor = total + size;
  const packed = minor + size;
  const zeros = packed + size;
  const u = columns + 3 * stride * <usize>(d - 2);
  const v = u + 3 * stride;
  const uPlaces = word(proof, Proof.Places + d - 2);
  const vPlaces = word(proof, Proof.Places + d - 1);
  const uTerms = word(proof, Proof.Terms + d - 2);
  const vTerms = word(proof, Proof.Terms + d - 1);
  const firstTerms = word(proof, Proof.Terms);
  const minorPlaces = word(proof, Proof.MinorPlaces);
  memory.fill(total, 0, 4 * size);
  if (d === 2) convolve(total, u, u + stride, uPlaces, uTerms, v + stride, v, vPlaces, vTerms);
  for (let a: usize = 0; a < 3 && d === 3; a++) {
    const j = stride * ((a + 1) % 3);
    const k = stride * ((a + 2) % 3);
    memory.fill(minor, 0, size);
    convolve(minor, u + j, u + k, uPlaces, uTerms, v + k, v + j, vPlaces, vTerms);
    const count = word(proof, Proof.MinorTerms);
    for (let i: usize = 0; i < count; i++) set(packed, i, get(minor, load<u32>(minorPlaces + 4 * i)));
    convolve(
      total,
      columns + a * stride,
      zeros,
      word(proof, Proof.Places),
      firstTerms,
      packed,
      zeros,
      minorPlaces,
      count,
    );
  }
  for (let i: usize = 0; i < word(proof, Proof.DetTerms); i++) {
    set(out, i, get(total, load<u32>(word(proof, Proof.DetPlaces) + 4 * i)) / get(word(proof, Proof.DetBinomials), i));
  }
}

/** A way to halve is a list of lines that ends in 0, and a line is its length and then its terms. */
function largestBend(piece: usize, line: usize): f64 {
  let bend: f64 = 0;
  for (let n = <i32>word(line, 0); n > 0; line += 4 * <usize>(n + 1), n = <i32>word(line, 0)) {
    for (let i = 3; i <= n; i++) {
      const here = abs(get(piece, word(line, i - 2)) - 2 * get(piece, word(line, i - 1)) + get(piece, word(line, i)));
      if (here > bend) bend = here;
    }
  }
  return bend;
}

function staysAbove(proof: usize, piece: usize, bar: f64, depth: i32): bool {
  const terms = word(proof, Proof.DetTerms);
  let above: usize = 0;
  while (above < terms && get(piece, above) > bar) above++;
  if (above === terms) return true;
  for (let k = 0; k < 8; k++) if (!(get(piece, word(proof, Proof.Corners + k)) > bar)) return false;
  if (depth === Proof.MaxDepth) return false;
  let line = word(proof, Proof.Ways);
  for (let way = 0, most: f64 = 0; way < 6 && word(proof, Proof.Ways + way) !== 0; way++) {
    const bend = largestBend(piece, word(proof, Proof.Ways + way));
    if (bend > most) line = word(proof, Proof.Ways + way);
    most = max(most, bend);
  }
  const near = piece + 8 * terms;
  for (let n = <i32>word(line, 0); n > 0; line += 4 * <usize>(n + 1), n = <i32>word(line, 0)) {
    for (let level = 1; level <= n; level++) {
      set(near, word(line, level), get(piece, word(line, 1)));
      for (let i = 1; i + level <= n; i++)
        set(piece, word(line, i), (get(piece, word(line, i)) + get(piece, word(line, i + 1))) / 2);
    }
  }
  return staysAbove(proof, near, bar, depth + 1) && staysAbove(proof, piece, bar, depth + 1);
}

/** Sets a bit of `Batch.Proved` for each element that is proved at the positions of the last evaluation. */
export function prove(problem: usize, batch: usize, scratch: usize): void {
  const d = <i32>word(problem, Problem.Dimension);
  const proof = word(batch, Batch.Proof);
  const count = word(word(batch, Batch.Table), Table.Nodes);
  const stride = 8 * count;
  const columns = scratch + 160;
  const det = columns + 12 * stride;
  let proved = 0;
  for (let lane = 0; lane < 4; lane++) {
    // These have their least det J at a quadrature point, and f32 has seen it clear of zero.
    let valid = count <= 4 && real(batch, Batch.Quality + lane) > 0.02;
    if (!valid) {
      findColumns(
        d,
        proof,
        word(batch, Batch.Nodes) + 4 * <usize>lane,
        count,
        word(problem, Problem.Positions),
        columns,
        stride,
      );
      valid = nearlyAffine(d, proof, columns, stride, scratch);
    }
    if (!valid) {
      determinant(d, proof, columns, stride, det);
      let largest: f64 = 0;
      for (let i: usize = 0; i < word(proof, Proof.DetTerms); i++) largest = max(largest, abs(get(det, i)));
      valid = staysAbove(proof, det, largest * <f64>real(problem, Problem.Floor), 0);
    }
    if (valid) proved |= 1 << lane;
  }
  store<i32>(batch + 4 * Batch.Proved, proved);
}
