/** The zones of each slab of a sweep, as 2D logic over one list of 2D patches. */
import type { Frame } from "../../geometry/frame";
import { withSlopeSpread } from "../../geometry/levelSets/foreign";
import { Plane } from "../../geometry/levelSets/plane";
import { sectionOf } from "../../geometry/levelSets/section";
import { negated, simplify, type Verdict } from "../../geometry/logic";
import { roughDistance } from "../../geometry/projection";
import type { Logic, Patch } from "../../geometry/shape";
import { type Box, diagonal, type Vector, vectorOf } from "../../numerics/box";
import { append } from "../../numerics/lists";
import { once } from "../../numerics/once";
import { coincidence, type Model } from "../model";
import { narrowed, twoZones, type Zoning } from "../zones";
import type { Sweep } from "./finding";
import { pointIn } from "./motion";

export class Slabs {
  readonly patches: Patch[] = [];
  /** For each 2D patch, the model's patch that it is a section of. */
  readonly sources: number[] = [];
  /** Over the model's own zones. */
  readonly zonings: Zoning[];
  /** Further divisions of the section: the imprints, and the bodies whose flush faces have different names. */
  readonly dividers: Zoning[];
  private readonly probes: Vector[];
  /** By the model's patch, the 2D patches that it has made. */
  private readonly made = new Map<number, number[]>();

  constructor(
    private readonly model: Model,
    private readonly sweep: Sweep,
    private readonly box: Box,
  ) {
    this.probes = [
      [0.31, 0.62],
      [0.83, 0.17],
      [0.58, 0.94],
      [0.09, 0.23],
    ].map((shares) => vectorOf((a) => (a < 2 ? box.min[a] + shares[a] * (box.max[a] - box.min[a]) : 0)));
    const frames = sweep.levels.slice(1).map(({ w }, k) => sweep.motion.frameAt((w + sweep.levels[k].w) / 2));
    const sliced = (zoning: Zoning, frame: Frame): Zoning => {
      const numberOf = once((patch: number) => this.patchIn(patch, frame));
      return narrowed(zoning, (logic) => this.slice(logic, frame, numberOf));
    };
    this.zonings = frames.map((frame) => sliced(model.zoning, frame));
    const imprinted = model.features.rims.length > 0 ? model.imprints.map(({ zoning }) => zoning) : [];
    const bodies = flushBodies(model).map((logic) => twoZones({ logic, levelSet: model.shape.levelSet }));
    this.dividers = frames.flatMap((frame) => [...imprinted, ...bodies].map((zoning) => sliced(zoning, frame)));
  }

  /** The number of a patch's section; or, where it has none, whether the patch is negative all over. */
  private patchIn(k: number, frame: Frame): number | boolean {
    const { model, sweep, probes } = this;
    const patch = model.patches[k];
    // A file's patch is only true near its own facets.
    const own = sweep.lateral.has(k) ? sweep.motion.frameAt(sweep.lateral.get(k)!) : frame;
    const surface = sectionOf(patch.surface, own);
    const isLevel = sweep.levels.some((level) => level.patch === k) && !sweep.motion.revolves;
    if (isLevel || (surface instanceof Plane && surface.slope < 1e-9 * (patch.surface as Plane).slope))
      return surface.value(...probes[0]) < 0;
    const slack = coincidence(model, patch, diagonal(this.box));
    const same = (j: number): boolean =>
      probes.every(
        (probe) =>
          !(Math.abs(roughDistance(surface, ...probe) - roughDistance(this.patches[j].surface, ...probe)) > slack),
      );
    const known = this.made.get(k)?.find(same);
    if (known !== undefined) return known;
    const { data } = patch;
    const smooth = data?.smooth && { ...data.smooth, surface: sectionOf(data.smooth.surface, own) };
    this.patches.push({ ...patch, surface, sharers: undefined, data: data && { ...data, smooth } });
    append(this.made, k, this.sources.push(k) - 1);
    return this.patches.length - 1;
  }

  private slice(logic: Verdict, frame: Frame, numberOf: (patch: number) => number | boolean): Verdict {
    return simplify(logic, (leaf) => {
      if (leaf.kind === "side") {
        const patch = numberOf(leaf.patch);
        return typeof patch === "boolean" ? patch !== leaf.flipped : { ...leaf, patch };
      }
      const numbers = this.model.patches.map((_, k) => numberOf(k));
      return {
        kind: "enclosure",
        levelSet: sectionOf(withSlopeSpread(leaf.levelSet, 3), frame),
        patchesNear: (x, y, _z, radius, visit) =>
          leaf.patchesNear(...pointIn(frame, x, y), radius, (k) => typeof numbers[k] === "number" && visit(numbers[k])),
      };
    });
  }
}

/** For each name that shares a patch with another, the union of the largest parts of the logic that bear it alone. */
function flushBodies({ shape, patches }: Model): Logic[] {
  const bears = (logic: Logic, name: string): boolean => {
    if (logic.kind === "enclosure") return false;
    if (logic.kind !== "side") return logic.terms.every((term) => bears(term, name));
    return patches[logic.patch].sharers?.has(name) ?? patches[logic.patch].origin.name === name;
  };
  const partsOf = (logic: Logic, name: string): Logic[] => {
    if (!("terms" in logic)) return [];
    const own = logic.terms.filter((term) => bears(term, name));
    const others = logic.terms.filter((term) => !own.includes(term)).flatMap((term) => partsOf(term, name));
    // A hole is the "or" of the outsides of its patches, and the inside is what divides the section.
    const isHole = (term: Logic): boolean => term.kind === "or" && term.terms.every((part) => part.kind === "side");
    const bodies =
      logic.kind === "and" && own.some((term) => term.kind === "side" && !patches[term.patch].sharers)
        ? [{ kind: "and" as const, terms: own }]
        : own.filter((term) => "terms" in term);
    return [...bodies.map((term) => (isHole(term) ? (negated(term, 3) as Logic) : term)), ...others];
  };
  const names = new Set(patches.flatMap(({ sharers }) => [...(sharers ?? [])]));
  return [...names].map((name) => ({ kind: "or", terms: partsOf(shape.logic, name) }));
}
