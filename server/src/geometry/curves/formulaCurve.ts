/** A curve given by formulas, as polynomial segments whose error is bounded and not only sampled. */
import { boxAround, diagonal, type Vector } from "../../numerics/box";
import { minus, norm } from "../../numerics/vectors";
import type { FormulaPiece } from "../description";
import { FormulaLevelSet } from "../formula/levelSet";
import { compile } from "../formula/tape";
import { Terms } from "../formula/terms";
import { CurveFault } from "./fault";
import { DEGREE, NODES } from "./polynomials";
import { Segment } from "./segment";
import { SeriesTape } from "./series";
import { bridged, speckAt, tamed } from "./taming";

/** The error allowed: as a share of the curve's size, and of a segment's length, which keeps the tangents close too. */
const [ERROR, LOCAL_ERROR] = [1e-13, 1e-10];
/** A shorter share of the parameter's magnitude has too few digits to interpolate over. */
const FINEST_STEP = 1e-11;
/** Over such a step, √t moves by about this share of the size. A curve that moves further has a jump or a pole. */
const LARGEST_LEAP = 1e-5;
const MOST_INTERVALS = 20_000;
const SIZE_SAMPLES = 61;

const shown = (t: number): number => Number(t.toPrecision(6));

export function formulaSegments({ x, y, from, to }: FormulaPiece): Segment[] {
  const terms = [x, y].map((formula) => new Terms().read(formula));
  const values = terms.map((term) => new FormulaLevelSet(term, 2));
  const series = terms.map((term) => new SeriesTape(compile(term)));
  const finest = FINEST_STEP * Math.max(Math.abs(from), Math.abs(to));
  const pointAt = (t: number): Vector => {
    const [px, py] = values.map((each) => each.value(t, 0, 0));
    // A level set carries its formula on past the domain. A curve may use that only for rounding at its ends.
    const inward = Math.min(Math.max(t, Math.min(from, to) + finest), Math.max(from, to) - finest);
    if (Math.abs(px) + Math.abs(py) < 1e30 && values.every((each) => each.isDefined(inward, 0, 0))) return [px, py, 0];
    throw new CurveFault(
      "not-finite",
      `This curve has no finite value at t = ${shown(t)}. Check each sqrt, log, power and division.`,
    );
  };
  const samples = Array.from({ length: SIZE_SAMPLES }, (_, i) => pointAt(from + ((to - from) * i) / SIZE_SAMPLES));
  const size = diagonal(boxAround([...samples, pointAt(to)].flat(), 3));
  const segments: Segment[] = [];
  let intervals = 0;

  const cover = (a: number, b: number): void => {
    if (++intervals > MOST_INTERVALS) {
      const message = `This curve has too much detail near t = ${shown(a)} to follow. Split it into several curves, or simplify it.`;
      throw new CurveFault("too-large", message);
    }
    const bounds = series.map((each) => each.bounds(Math.min(a, b), Math.max(a, b), DEGREE + 1));
    const start = pointAt(a);
    const chord = norm(minus(pointAt(b), start));
    // The remainder of interpolation at the Chebyshev–Lobatto points.
    const error = 4 * Math.hypot(...bounds.map(({ coefficient }) => coefficient)) * ((b - a) / 4) ** (DEGREE + 1);
    if (error <= ERROR * size && error <= LOCAL_ERROR * chord) {
      const ts = NODES.map((node) => (node === 1 ? b : a + node * (b - a)));
      tamed(
        Segment.through(
          ts.map((t) => (t - a) / (b - a)),
          ts.map(pointAt),
        ),
        size,
        segments,
      );
      return;
    }
    if (Math.hypot(...bounds.map(({ width }) => width)) <= speckAt(start, size)) return;
    if (Math.abs(b - a) > finest) {
      cover(a, (a + b) / 2);
      cover((a + b) / 2, b);
    } else if (chord > LARGEST_LEAP * size) {
      throw new CurveFault("rough-curve", `This curve jumps at t = ${shown(a)}. Split it there into two pieces.`);
    }
  };
  if (size > 0) cover(from, to);
  return bridged(segments, pointAt(from), pointAt(to), size, "Split it there into two pieces.");
}
