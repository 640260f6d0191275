/** Airfoil coordinates, in Selig's layout (once around, from the trailing edge) or Lednicer's (each side from the nose). */
import { FormatError, inFile } from "./error";
import { faultAt, numberRows, type NumberRow } from "./table";

type Point = [number, number];

/** Fewer points cannot say where the nose is. */
const LEAST_POINTS = 5;
/** As shares of the chord: how near the origin a nose lies that is referred to it, and how far from the tail a list may end. */
const [NOSE_SLACK, TAIL_SLACK] = [0.01, 0.1];

/** The points from the trailing edge around to it again, with the leading edge at the origin and a chord of 1. */
export function readAirfoil(path: string, bytes: Uint8Array): Point[] {
  return inFile(path, () => {
    const rows = numberRows(bytes, true);
    const planar = rows[0].numbers.length === 3 && rows.every(({ numbers }) => numbers[2] === rows[0].numbers[2]);
    if (rows[0].numbers.length !== 2 && !planar) {
      throw faultAt(rows[0].line, `this row has ${rows[0].numbers.length} numbers, but an airfoil has two, x and y.`);
    }
    if (rows.length < LEAST_POINTS) {
      throw new FormatError(
        "corrupt-file",
        `it has ${rows.length} points, and an airfoil needs at least ${LEAST_POINTS}.`,
      );
    }
    const around = inSeligOrder(withoutCounts(rows));
    const nose = around.reduce((a, b) => (b.numbers[0] < a.numbers[0] ? b : a)).numbers;
    const tail = around.reduce((most, { numbers }) => Math.max(most, numbers[0]), -Infinity);
    const stray = [around[0], around.at(-1)!].find(
      ({ numbers }) => !(tail - numbers[0] < TAIL_SLACK * (tail - nose[0])),
    );
    if (stray) {
      throw faultAt(
        stray.line,
        "a side ends here, short of the trailing edge. List the points from the trailing edge around the nose and back.",
      );
    }
    // A cambered nose reaches a little ahead of the leading edge, which is the end of the camber line.
    const [x0, y0] = Math.hypot(nose[0], nose[1]) < NOSE_SLACK * (tail - nose[0]) ? [0, 0] : nose;
    return around.map(({ numbers: [x, y] }) => [(x - x0) / (tail - x0), (y - y0) / (tail - x0)]);
  });
}

/** Lednicer's first row is the number of points on each side. */
function withoutCounts([first, ...rest]: readonly NumberRow[]): readonly NumberRow[] {
  const [upper, lower] = first.numbers;
  if (![upper, lower].every((count) => Number.isInteger(count) && count > 1)) return [first, ...rest];
  // A list in millimetres may start with whole numbers too, but it then goes on towards the nose.
  if (rest[1].numbers[0] < rest[0].numbers[0] || upper <= rest[0].numbers[0]) return [first, ...rest];
  if (upper + lower === rest.length) return rest;
  throw faultAt(first.line, `this announces ${upper} and ${lower} points, but ${rest.length} follow.`);
}

/** Two sides that each run from the nose show by the long step back between them. */
function inSeligOrder(rows: readonly NumberRow[]): readonly NumberRow[] {
  const xs = rows.map(({ numbers }) => numbers[0]);
  const chord = xs.reduce((a, b) => Math.max(a, b)) - xs.reduce((a, b) => Math.min(a, b));
  const second = xs.findIndex((x, i) => i > 0 && xs[i - 1] - x > 0.75 * chord && xs[0] < xs[i - 1] - 0.75 * chord);
  if (second > 0) return [...rows.slice(0, second).reverse(), ...rows.slice(second)];
  // One list from the nose around to the nose starts anew at the trailing edge.
  const tail = xs.indexOf(xs.reduce((a, b) => Math.max(a, b)));
  if (Math.max(xs[0], xs.at(-1)!) > xs[tail] - 0.75 * chord) return rows;
  const blunt = xs[tail + 1] === xs[tail];
  return [...rows.slice(blunt ? tail + 1 : tail), ...rows.slice(0, tail + 1)];
}
