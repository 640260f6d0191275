/**
 * Rolling-ball fillets. Each shape is a union and intersection of faces, and a union distributes over those. So each pair
 * of faces that has a seam gets its fillet, carried on along both, and the shapes' other faces trim it: it ends flat at a
 * flush face, and is mitred with the next fillet at a corner.
 */
import { type Box, diagonal, type Vector } from "../../numerics/box";
import { grown, isEmpty, minus, norm, overlap } from "../../numerics/vectors";
import { placeText } from "../curves/fault";
import { RollingBall } from "../fillets/ball";
import { type Filling, fillingOf } from "../fillets/filling";
import { componentsOf, type Part, partOf, substituted, surfaceBox } from "../fillets/parts";
import { SeamFinder, type SeamPoint } from "../fillets/seams";
import { traceSpine } from "../fillets/spine";
import { InputError } from "../source";
import type { Body, Setting } from "./body";
import { intersection, union } from "./booleans";

/** In radii: how far a fillet is carried on past the shapes, which allows for the mitre at a sharp corner. */
const CARRIED_ON = 12;

export interface FilletedBody extends Body {
  readonly fillets: number;
}

interface Fillet extends Filling {
  readonly faces: SeamPoint["faces"];
}

export function filletedUnion(terms: readonly Body[], radius: number, setting: Setting): FilletedBody {
  const { dimension, origin } = setting;
  const sharp = union(terms);
  const finder = new SeamFinder(sharp.levelSet, dimension);
  const parts = terms.flatMap((term, owner) =>
    componentsOf(partOf(term), dimension).map((part) => ({ part, owner, box: surfaceBox(part, dimension) })),
  );
  const fillets: Fillet[] = [];
  const added: Body[] = [];
  for (const a of parts) {
    for (const b of parts.filter(({ owner }) => owner > a.owner)) {
      const box = sharedBox(a.box, b.box, radius, setting);
      const found: Fillet[] = [];
      const isKnown = (faces: SeamPoint["faces"], point: Vector): boolean =>
        found.some((fillet) => holds(fillet, faces, point));
      if (box)
        finder.search([a.part, b.part], box, isKnown, (seam) => found.push(filletAt(seam, box, radius, setting)));
      if (found.length > 0) added.push(trimmed(a.part, b.part, found));
      fillets.push(...found);
    }
  }
  const whole = union([...terms, ...added]);
  const exposed = fillets
    .flatMap(({ probes }) => probes)
    .find(
      ([within, past]) =>
        sharp.levelSet.value(...past) > 0 && whole.levelSet.value(...past) > 0 && whole.levelSet.value(...within) < 0,
    );
  if (exposed) throw refusal(exposed[0], radius, setting);
  return {
    ...whole,
    fillets: fillets.length,
    split: undefined,
    region(level) {
      if (level === 0) return whole.region(0);
      const message =
        "A shape with fillets cannot be offset. Offset its parts instead, and change the fillet's radius by as much.";
      throw new InputError("cannot-fillet", message, origin.span);
    },
  };
}

function refusal(place: Vector, radius: number, { dimension, origin }: Setting): InputError {
  const message =
    `The fillet's ball cannot follow the seam near ${placeText(place, dimension, radius)}. It has no room there, ` +
    "or the two faces become tangent, as those of two equal pipes do. Try a smaller radius, or blend.";
  return new InputError("cannot-fillet", message, origin.span);
}

/** A box around all the seams of two shapes, with room for rounding. */
function sharedBox(a: Box, b: Box, radius: number, { dimension, origin }: Setting): Box | undefined {
  const { min, max } = overlap(grown(a, 1e-3 * radius), grown(b, 1e-3 * radius));
  if (isEmpty({ min, max })) return undefined;
  if (diagonal({ min, max }) === Infinity) {
    throw new InputError(
      "cannot-fillet",
      "A fillet needs a seam that ends. Cut one of these unbounded shapes off with &.",
      origin.span,
    );
  }
  const flat = ([x, y]: Vector): Vector => [x, y, 0];
  return dimension === 3 ? { min, max } : { min: flat(min), max: flat(max) };
}

function holds(fillet: Fillet, faces: SeamPoint["faces"], point: Vector): boolean {
  return fillet.faces[0] === faces[0] && fillet.faces[1] === faces[1] && fillet.body.levelSet.value(...point) < 0;
}

function filletAt(seam: SeamPoint, box: Box, radius: number, setting: Setting): Fillet {
  const ball = new RollingBall(seam, radius, diagonal(box));
  const first = ball.firstRest();
  const room = first && grown(box, CARRIED_ON * radius + 2 * norm(minus(first.center, seam.point)));
  const spine = first && setting.dimension === 3 ? traceSpine(ball, first, room!) : undefined;
  if (!first || (setting.dimension === 3 && !spine)) throw refusal(seam.point, radius, setting);
  const fillet = { ...fillingOf(ball, first, spine, setting), faces: seam.faces };
  if (!holds(fillet, seam.faces, seam.point)) throw refusal(seam.point, radius, setting);
  return fillet;
}

/** The fillets between two shapes, cut to where both shapes' other faces allow them. */
function trimmed(a: Part, b: Part, fillets: readonly Fillet[]): Body {
  const byFace = (side: number, among: readonly Fillet[], make: (own: Fillet[]) => Body): Map<Part, Body> => {
    const faces = new Set(among.map((fillet) => fillet.faces[side]));
    return new Map(
      [...faces].map((face) => [face, union([face.body, make(among.filter((fillet) => fillet.faces[side] === face))])]),
    );
  };
  const fillingsOf = (own: readonly Fillet[]): Body => union(own.map(({ body }) => body));
  const inner = (own: Fillet[]): Body => substituted(b, byFace(1, own, fillingsOf), (rest) => rest);
  return intersection([
    fillingsOf(fillets),
    substituted(a, byFace(0, fillets, inner), (rest) => union([rest, b.body])),
  ]);
}
