/** The four-digit sections of NACA Report 460 (Jacobs, Ward and Pinkerton, 1933), with the trailing edge closed. */
import type { BinaryOperator, Formula, OutlinePiece } from "../description";

type Operand = Formula | number;

const formulaOf = (a: Operand): Formula => (typeof a === "number" ? { kind: "constant", value: a } : a);
const by =
  (operator: BinaryOperator) =>
  (a: Operand, b: Operand): Formula => ({ kind: "binary", operator, left: formulaOf(a), right: formulaOf(b) });
const [plus, minus, times, over, hypot] = [by("+"), by("-"), by("*"), by("/"), by("hypot")];

/** The half-thickness of a section that is 20% thick, by powers of √x from the first up. */
const THICKNESS = [0.2969, -0.126, 0, -0.3516, 0, 0.2843, 0, -0.1036];

/** `camber`, the `place` of its maximum and `thickness` are shares of the chord. The parameter is √x, which is smooth at the nose. */
export function nacaSection(camber: number, place: number, thickness: number, chord: number): OutlinePiece[] {
  const t: Formula = { kind: "coordinate", axis: 0 };
  const x = times(t, t);
  const half = times(
    5 * thickness,
    THICKNESS.reduceRight<Operand>((higher, c) => times(plus(higher, c), t), 0),
  );
  const piece = (side: number, from: number, to: number): OutlinePiece => {
    // The camber line is one parabola before its maximum and another after it. Thickness is laid off at right angles to it.
    const rate = camber === 0 ? 0 : camber / (Math.max(from, to) < 1 ? place : 1 - place) ** 2;
    const height = minus(camber, times(rate, times(minus(x, place), minus(x, place))));
    const slope = times(2 * rate, minus(place, x));
    const across = over(times(side, half), hypot(1, slope));
    return {
      kind: "formula",
      x: times(chord, minus(x, times(across, slope))),
      y: times(chord, plus(height, across)),
      from,
      to,
    };
  };
  const stations = camber === 0 ? [0, 1] : [0, Math.sqrt(place), 1];
  const upper = stations.slice(1).map((from, i) => piece(1, from, stations[i]));
  const lower = stations.slice(1).map((to, i) => piece(-1, stations[i], to));
  return [{ kind: "line", to: [chord, 0, 0] }, ...upper.reverse(), ...lower];
}
