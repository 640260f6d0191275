/** Whether two curved facets cross, by dividing their Bézier forms until planes separate the pieces. */
import { ballOf, type Bezier, childVertices, cornerOf, divided, leadingFrom } from "../fem/bezier";
import { SEGMENT } from "../fem/cells";
import { entityNodes, lattice } from "../fem/lattice";
import { inOpenHalfSpace, lowestOf } from "../numerics/separation";
import { crossProduct, minus, unit } from "../numerics/vectors";

/** A part of a facet. A vertex that it shares with the other facet has the same label in both, and the rest NaN. */
interface Piece extends Bezier {
  readonly labels: readonly number[];
}

export type Meeting = "apart" | "crossing" | "undecided";

/** After so many halvings a curved piece is flat to 1e-12 of its facet. */
const DEEPEST = 20;
/** The pairs of pieces that one pair of facets may take. */
const MOST_PAIRS = 10_000;

/** Room for the vectors of two facets of the highest order that a file may have. */
let vectors = new Float64Array(0);
let count = 0;
const sum = new Float64Array(3);

function clearVectors(room: number): void {
  if (vectors.length < 3 * room) vectors = new Float64Array(3 * room);
  count = 0;
  sum.fill(0);
}

function addDirection(x: number, y: number, z: number): void {
  const scale = 1 / Math.sqrt(x * x + y * y + z * z);
  sum[0] += vectors[3 * count] = x * scale;
  sum[1] += vectors[3 * count + 1] = y * scale;
  sum[2] += vectors[3 * count++ + 2] = z * scale;
}

function directionsAgree(): boolean {
  if (Number.isNaN(sum[0])) return false;
  return inOpenHalfSpace((direction, out, to) => {
    const at = lowestOf(vectors, count, direction);
    for (let a = 0; a < 3; a++) out[to + a] = vectors[at + a];
  }, sum);
}

const [firstBall, secondBall] = [new Float64Array(4), new Float64Array(4)];

function hullsApart({ net: f }: Bezier, { net: g }: Bezier): boolean {
  return inOpenHalfSpace(
    (direction, out, to) => {
      const i = lowestOf(f, f.length / 3, direction);
      const j = lowestOf(g, g.length / 3, direction, -1);
      for (let a = 0; a < 3; a++) out[to + a] = f[i + a] - g[j + a];
    },
    minus(firstBall, secondBall),
  );
}

/** Pieces with a common vertex lie in cones from there. They meet nowhere else if a plane separates the cones. */
function conesApart(f: Piece, g: Piece, label: number): boolean {
  clearVectors((f.net.length + g.net.length) / 3);
  for (const piece of [f, g]) {
    const { net } = piece;
    const [apex, sign] = [
      3 * lattice(piece.cell, piece.order).corners[piece.labels.indexOf(label)],
      piece === f ? 1 : -1,
    ];
    for (let at = 0; at < net.length; at += 3) {
      if (at !== apex)
        addDirection(
          sign * (net[at] - net[apex]),
          sign * (net[at + 1] - net[apex + 1]),
          sign * (net[at + 2] - net[apex + 2]),
        );
    }
  }
  return directionsAgree();
}

/**
 * Pieces with a common edge. A point of both off the edge would need c × a and c × b to point the same way, for some
 * mean tangent c of the edge and some mean derivatives a and b that lead from it into each piece.
 */
function wedgeOpen(f: Piece, g: Piece, [first, second]: readonly number[]): boolean {
  const edge = entityNodes(f.cell, f.order, SEGMENT, [f.labels.indexOf(first), f.labels.indexOf(second)]);
  clearVectors((f.order * (f.net.length + g.net.length)) / 3);
  for (const piece of [f, g]) {
    const { net, labels, cell, order } = piece;
    const pairs = leadingFrom(cell, order, 4 * labels.indexOf(first) + labels.indexOf(second));
    if (pairs.length === 0) return false;
    const sign = piece === f ? 1 : -1;
    for (let k = 0; k < f.order; k++) {
      const [p, q] = [3 * edge[k], 3 * edge[k + 1]];
      const cx = sign * (f.net[q] - f.net[p]);
      const cy = sign * (f.net[q + 1] - f.net[p + 1]);
      const cz = sign * (f.net[q + 2] - f.net[p + 2]);
      for (let i = 0; i < pairs.length; i += 2) {
        const x = net[3 * pairs[i + 1]] - net[3 * pairs[i]];
        const y = net[3 * pairs[i + 1] + 1] - net[3 * pairs[i] + 1];
        const z = net[3 * pairs[i + 1] + 2] - net[3 * pairs[i] + 2];
        addDirection(cy * z - cz * y, cz * x - cx * z, cx * y - cy * x);
      }
    }
  }
  return directionsAgree();
}

function childrenOf(piece: Piece): Piece[] {
  const labelOf = (among: number[]): number =>
    among.length > 2 ? NaN : (piece.labels[among[0]] + piece.labels[among.at(-1)!]) / 2;
  return divided(piece).map(({ cell, order, net }, k) => ({
    cell,
    order,
    net,
    labels: childVertices(piece.cell, 0)[k].map(labelOf),
  }));
}

const isStraight = ({ cell, order }: Bezier): boolean => order === 1 && cell.simplex;

/** A search of many pairs of facets. */
export interface Search {
  /** Gets a point near the place at which the last two cross. */
  readonly where: Float64Array;
  /** The pairs of pieces that it has taken. */
  pairs: number;
}

function meeting(first: Piece, second: Piece, search: Search): Meeting {
  const waiting = [{ f: first, g: second, depth: 0 }];
  for (let pairs = 0; waiting.length > 0; pairs++, search.pairs++) {
    const { f, g, depth } = waiting.pop()!;
    const common = f.labels.filter((label) => g.labels.indexOf(label) >= 0);
    ballOf(f, firstBall);
    ballOf(g, secondBall);
    const edgeOn = common.length === 2 && f.cell.dimension === 2;
    if (
      common.length === 0
        ? hullsApart(f, g)
        : common.length === 1
          ? conesApart(f, g, common[0])
          : edgeOn && wedgeOpen(f, g, common)
    )
      continue;
    search.where.set((firstBall[3] < secondBall[3] ? firstBall : secondBall).subarray(0, 3));
    if (depth >= 2 * DEEPEST || (isStraight(f) && isStraight(g))) return "crossing";
    if (pairs > MOST_PAIRS) return "undecided";
    // Pieces on one edge are divided together, so that their children still share whole edges.
    const both = common.length > 1;
    const larger = firstBall[3] >= secondBall[3] ? f : g;
    const others = both || larger === g ? childrenOf(g) : [g];
    for (const p of both || larger === f ? childrenOf(f) : [f]) {
      for (const q of others) waiting.push({ f: p, g: q, depth: depth + (both ? 2 : 1) });
    }
  }
  return "apart";
}

/** A facet that is wound outwards, drawn back from its rim and into its element by about `slack`. */
function withdrawn(facet: Bezier, slack: number): Piece {
  const ball = ballOf(facet, new Float64Array(4));
  const [a, b, c] = [0, 1, facet.cell.vertices.length - 1].map((v) => cornerOf(facet, v));
  const normal = unit(crossProduct(minus(b, a), facet.cell.dimension === 1 ? [0, 0, 1] : minus(c, a)));
  const share = Math.min(0.1, (100 * slack) / ball[3]);
  const net = facet.net.map((x, i) => x - share * (x - ball[i % 3]) - slack * normal[i % 3]);
  return { cell: facet.cell, order: facet.order, net, labels: facet.cell.vertices.map(() => NaN) };
}

/** The labels of up to four common vertices. No mean of two of them is the mean of two others. */
const LABELS = [1, Math.SQRT2, Math.PI, Math.E];

/** How two boundary facets meet, apart from at their common vertices. Those that only touch, within `slack`, are apart. */
export function howFacetsMeet(f: Bezier, g: Bezier, slack: number, search: Search): Meeting {
  const [ofF, ofG] = [f, g].map(({ cell }) => cell.vertices.map(() => NaN));
  const [cornersOfF, cornersOfG] = [lattice(f.cell, f.order).corners, lattice(g.cell, g.order).corners];
  for (let i = 0; i < ofF.length; i++) {
    for (let j = 0; j < ofG.length; j++) {
      const [p, q] = [3 * cornersOfF[i], 3 * cornersOfG[j]];
      if (f.net[p] === g.net[q] && f.net[p + 1] === g.net[q + 1] && f.net[p + 2] === g.net[q + 2])
        ofF[i] = ofG[j] = LABELS[i];
    }
  }
  // The two sides of a crack have all their vertices in common, and could never be told apart as they lie.
  const twins = ofF.length > 2 && !ofF.includes(NaN);
  if (
    !twins &&
    meeting(
      { cell: f.cell, order: f.order, net: f.net, labels: ofF },
      { cell: g.cell, order: g.order, net: g.net, labels: ofG },
      search,
    ) === "apart"
  )
    return "apart";
  return meeting(withdrawn(f, slack), withdrawn(g, slack), search);
}
