/** From the loose facets of a file to one closed surface that is wound outwards and does not cross itself. */
import { boxAround, diagonal } from "../../../numerics/box";
import { InputError } from "../../source";
import { type DataContext, showPoint } from "../context";
import { capsOf } from "./caps";
import { allFacets, facetCoordinates, facetCount, type Facets, looseTriangles } from "./facets";
import { type FacetTree, facetTree } from "./facetTree";
import { mend, type Openings, type Slack } from "./mend";
import { orient, type Oriented } from "./orient";
import { type Sheets, sheetsOf } from "./sheets";
import { crossingFacets, unfold } from "./unfold";
import { type Bodies, bodiesOf, isBalanced, unite } from "./unite";
import { withoutInnerWalls } from "./walls";

/** The widest crack that is closed, against the diagonal. */
const WIDEST_CRACK = 1e-4;
/** A surface may cross itself over this share of its area, as scans do, and still be used. */
const TOLERATED_SHARE = 0.002;

/** A fold is taken out if that moves the surface by no more than this share of the diagonal. */
const DEEPEST_FOLD = 5e-3;
/** With more triangles, as in a scan, the elements are too large to see a fold, and the search is not worth its time. */
const MOST_SEARCHED = 100_000;

export interface Closure {
  readonly facets: Facets;
  readonly indexed: FacetTree;
  /** How far the coordinates may be off. */
  readonly rounding: number;
  /** Whether it is known that no triangle passes through another. */
  readonly embedded: boolean;
  /** Nine coordinates for each triangle of each cap that was added. */
  readonly caps: readonly number[][];
}

function openError({ facets: { points, dimension }, hinges, open }: Openings, close: boolean): InputError {
  const slot = open.find((own) => hinges.valence[hinges.ofSlot[own]] === 1) ?? open[0];
  const [from, to] = [hinges.from(slot), hinges.to(slot)].map((v) => showPoint(points, dimension, 3 * v));
  const place = dimension === 2 ? `at ${from}` : `along the edge from ${from} to ${to}`;
  const advice = dimension === 2 || close ? "Close it" : "Add close = true to cap its holes, or close it";
  return new InputError(
    "open-surface",
    `The surface is not closed: it has a gap or a stray facet ${place} (${open.length} loose ` +
      `${dimension === 2 ? "ends" : "edges"} in all). ${advice} in the program that made it.`,
  );
}

/** Where an odd number of facets meet, but more than one, bodies share a wall or have facets in common. */
function joined(loose: Facets, merged: Openings, slack: Slack, context: DataContext): Openings | undefined {
  if (loose.dimension === 3) {
    const kept = mend(loose, slack, context, "keep");
    if (kept.open.length === 0 && isBalanced(sheetsOf(kept.facets, kept.hinges))) return kept;
    const unwalled = mend(withoutInnerWalls(merged.facets), slack, context);
    if (unwalled.open.length === 0) return unwalled;
  }
  const cancelled = mend(loose, slack, context, "cancel");
  return cancelled.open.length === 0 ? cancelled : undefined;
}

function watertight(given: Facets, close: boolean, slack: Slack, context: DataContext): [Openings, number[][]] {
  let [loose, state] = [given, mend(given, slack, context)];
  const caps = close && loose.dimension === 3 && state.open.length > 0 ? capsOf(state.facets) : [];
  if (caps.length > 0) {
    loose = looseTriangles(Float64Array.from([...facetCoordinates(state.facets), ...caps.flat()]));
    state = mend(loose, slack, context);
    const message = `${caps.length === 1 ? "Its hole has" : `Its ${caps.length} holes have`} been capped.`;
    context.report({ severity: "info", code: "holes-capped", message });
  }
  const { hinges, open } = state;
  const branches = open.some((slot) => hinges.valence[hinges.ofSlot[slot]] > 1);
  const closed = open.length === 0 ? state : branches ? joined(loose, state, slack, context) : undefined;
  if (!closed) throw openError(state, close);
  return [closed, caps];
}

/** A closed surface as it was given, with what is known of how it lies. */
interface Survey extends Oriented {
  readonly given: Facets;
  readonly sheets: Sheets;
  readonly indexed: FacetTree;
  readonly bodies?: Bodies;
}

function survey({ facets, hinges }: Openings, { rounding }: Slack, context: DataContext): Survey {
  const [sheets, indexed] = [sheetsOf(facets, hinges), facetTree(facets, allFacets(facets))];
  const bodies = facets.dimension === 3 ? bodiesOf(facets, sheets, indexed, rounding, context) : undefined;
  return { given: facets, sheets, indexed, bodies, ...orient(facets, sheets, indexed, rounding, context) };
}

/** Nothing where the union does not come out closed and clean. */
function united(loose: Facets, mended: Survey, slack: Slack, context: DataContext): Survey | undefined {
  // Mending drops facets that stand twice, but two bodies may each have their own there.
  const all = isBalanced(mended.sheets) ? undefined : mend(loose, slack, context, "keep");
  const { given, sheets, bodies } = all?.open.length === 0 ? survey(all, slack, context) : mended;
  if (!bodies || !isBalanced(sheets)) return undefined;
  const fragments = unite(given, sheets, bodies, slack.rounding, context);
  const state = fragments.corners.length > 0 ? mend(fragments, slack, context) : undefined;
  const result = state?.open.length === 0 ? survey(state, slack, context) : undefined;
  return result && result.faultyShare <= TOLERATED_SHARE ? result : undefined;
}

/** `precision` is that of the coordinates, against the largest of them. With `close`, holes are capped. */
export function closureOf(loose: Facets, precision: number, close: boolean, context: DataContext): Closure {
  const box = boxAround(loose.points, 3);
  const widest = WIDEST_CRACK * diagonal(box);
  const rounding = Math.min(widest / 10, precision * Math.max(...[...box.min, ...box.max].map(Math.abs)));
  const slack = { rounding, widest };
  const [closed, caps] = watertight(loose, close, slack, context);
  const mended = survey(closed, slack, context);
  const meeting = mended.bodies?.contact;
  const union = meeting || mended.faultyShare > TOLERATED_SHARE ? united(loose, mended, slack, context) : undefined;
  const { facets, indexed, faultyShare, fault = union ? undefined : meeting } = union ?? mended;
  const searched = loose.dimension === 3 && faultyShare <= TOLERATED_SHARE && facetCount(facets) <= MOST_SEARCHED;
  const crossing = searched ? crossingFacets(facets, indexed, context) : [];
  const reach = DEEPEST_FOLD * diagonal(box);
  const unfolded = crossing.length > 0 && unfold(facets, indexed, crossing, { rounding, reach }, context);
  if (unfolded) {
    const place = showPoint(facets.points, 3, 3 * facets.corners[3 * crossing[0]]);
    const message =
      `The surface crosses itself near ${place}. Its folds have been taken out, which moved it by up to about ` +
      `${Number(unfolded.moved.toPrecision(2))}. Check the mesh there.`;
    if (unfolded.moved > widest) context.report({ severity: "warning", code: "overlapping-surface", message });
    const own = unfolded.facets;
    return { facets: own, indexed: facetTree(own, allFacets(own)), rounding, embedded: true, caps };
  }
  if (fault) {
    const message = `The surface crosses or lies on itself near ${showPoint(fault, loose.dimension)}`;
    if (faultyShare > TOLERATED_SHARE) {
      throw new InputError(
        "overlapping-surface",
        `${message}, and its bodies could not be united. Unite them in the program that made it, or save each ` +
          "in a file of its own and join them with |.",
      );
    }
    context.report({ severity: "warning", code: "overlapping-surface", message: `${message}. Check the mesh there.` });
  }
  return { facets, indexed, rounding, embedded: searched && crossing.length === 0, caps };
}
