/** Hexes or prisms from a 2D mesh: the section is meshed and curved by the recipes for 2D, and then swept. */
import { newFitting } from "../curving/fitting";
import { lowerOrders } from "../curving/lowering";
import type { ElementName } from "../fem/cells";
import { heightsOf } from "../generate/layers/spacing";
import type { Picked } from "../generate/layers/walls";
import { doesNotRepeat, pairsNoSides } from "../generate/periodic/sides";
import { arcError, type Slice, slicesOf, type SliceWishes } from "../generate/sweeps/slices";
import { sweepMesh, type Swept } from "../generate/sweeps/sweeping";
import { InputError, PlacedError } from "../geometry/source";
import { curvedElement, curvedFacet, middleOf, shortestEdge } from "../mesh/facets";
import type { Mesh, Side } from "../mesh/mesh";
import { topologyOf } from "../mesh/topology";
import type { LayerRule } from "../model/description";
import { type Classified, zoneOf } from "../model/entities";
import { wholeTolerance } from "../model/model";
import { inTagOrder } from "../model/naming";
import { findSweep, type Sweep } from "../model/sweeps/finding";
import { pointIn } from "../model/sweeps/motion";
import { type Section, sectionOfModel } from "../model/sweeps/section";
import { boxAround, diagonal } from "../numerics/box";
import type { Triple } from "../numerics/vectors";
import { SizeField, TooManyElements } from "../sizing/sizeField";
import { sizesInSection, stepAlong } from "../sizing/sweptSizes";
import type { SizeParts } from "../sizing/userSizes";
import { numberedMetric } from "../solver/metrics";
import { METRIC_WORDS } from "../solver/options";
import { unpairedFacets } from "../verify/periodic";
import { isWritable, type Verified, verified } from "./candidate";
import { type Asked, askedOf, type Job } from "./job";
import { ELEMENT_LIMIT } from "./options";

/** No slice of a revolution turns further, in radians. */
const WIDEST_ARC = 0.55;
/** The share of the tolerance that the arcs of a revolution may use. */
const FOR_ARCS = 0.4;

class Sweeper {
  private readonly section: Section;
  private sizes: SizeParts = { sources: [], functions: [] };
  /** The layers that grow from levels, by slab and end. */
  private readonly endLayers = new Map<number, LayerRule>();

  constructor(
    private readonly job: Job,
    private readonly sweep: Sweep,
    element: ElementName,
  ) {
    this.section = sectionOfModel(job.model, sweep, element, job.solver.tick);
  }

  private isFilled(slab: number): boolean {
    return this.section.stacks.some((stack) => stack[slab] >= 0);
  }

  private slices(wishes: SliceWishes, limit = Infinity): Slice[] {
    return slicesOf(this.sweep, (slab) => this.isFilled(slab), wishes, limit);
  }

  /** A straight section swept in long slices, for selectors to pick from. */
  private sketch(flat: Classified, step: number): Swept {
    const slices = this.slices({
      least: 1,
      stepAt: () => (this.sweep.motion.revolves ? WIDEST_ARC : step),
      layersAt: () => [],
    });
    return sweepMesh(this.job.model, this.sweep, this.section, flat, slices, 1);
  }

  /** A wall of the solid is a wall of the section on the same side, or else a level. */
  private walls(flat: Classified): Picked[] {
    const sketch = this.sketch(flat, diagonal(this.job.model.start.box));
    const { mesh, sources, slices } = sketch;
    const sidesOf = (own: Mesh, { element, facet }: Side): number[] =>
      [element, topologyOf(own).neighbour(element, facet)].filter((e) => e >= 0);
    return askedOf(this.job)
      .walls(sketch)
      .flatMap(({ face, region, rule }): Picked[] => {
        const element = sidesOf(mesh, mesh.faces[face]).find((e) => mesh.regions[e] === region)!;
        const { slab } = slices[element];
        if (sources[face] < 0) {
          const atStart =
            topologyOf(mesh).facets.of(element, 0) ===
            topologyOf(mesh).facets.of(mesh.faces[face].element, mesh.faces[face].facet);
          this.endLayers.set(2 * slab + Number(!atStart), rule);
          return [];
        }
        return sidesOf(flat.mesh, flat.mesh.faces[sources[face]])
          .map((e) => flat.mesh.regions[e])
          .filter((own) => this.section.stacks[zoneOf(this.section.model, own)][slab] === region)
          .map((own) => ({ face: sources[face], region: own, rule }));
      });
  }

  private meshSection(recipe: (job: Job, asked: Asked) => Verified | undefined): Verified | undefined {
    const { job, sweep } = this;
    const { spacing } = job.model.start;
    const settings = {
      ...job.settings,
      metric: numberedMetric(METRIC_WORDS[2].shape, 0),
      pin: undefined,
      slices: undefined,
    };
    const asked: Asked = {
      sizes: (coarse) =>
        sizesInSection((this.sizes = askedOf(job).sizes(() => this.sketch(coarse(), spacing))), sweep, spacing),
      walls: (flat) => this.walls(flat),
    };
    try {
      return recipe({ ...job, model: this.section.model, settings, stage: () => {}, hasStarted: () => true }, asked);
    } catch (error) {
      if (!(error instanceof PlacedError)) throw error;
      throw new PlacedError(error.code, error.message, this.inSpace(error.point), error.span);
    }
  }

  /** In the middle of the first slab that holds anything. */
  private inSpace(point: Triple): Float64Array {
    const { levels, motion } = this.sweep;
    const slab = levels.findIndex((_, k) => this.isFilled(k));
    return Float64Array.from(pointIn(motion.frameAt((levels[slab].w + levels[slab + 1].w) / 2), point[0], point[1]));
  }

  run(recipe: (job: Job, asked: Asked) => Verified | undefined): Verified | undefined {
    const { job, sweep, section } = this;
    const { model, settings } = job;
    const flat = this.meshSection(recipe);
    if (!flat || !isWritable(flat)) return undefined;
    const { mesh } = flat.fitting;
    job.begin("Sweeping", 0.8);

    const { motion } = sweep;
    const { min, max } = boxAround(mesh.nodes, 2);
    const [speed, fastest] = [(min[0] + 3 * max[0]) / 4, max[0]].map((u) => motion.speedAt(u));
    const keepsTolerance = (angle: number, order: number): boolean =>
      !motion.revolves || fastest * arcError(angle, order) <= FOR_ARCS * wholeTolerance(model);
    let longest = motion.revolves
      ? Math.min(WIDEST_ARC, model.start.spacing / speed)
      : (model.start.grid!.widths[motion.axis.indexOf(1)] ?? model.start.spacing);
    const most = Math.max(settings.maxElements, model.start.mesh.cells.length) / mesh.cells.length;
    while (!keepsTolerance(1.1 * longest, settings.pMax) && longest * most > 2.5 * Math.PI) longest *= 0.9;
    const field = new SizeField({ grading: (settings.grading ?? 1) - 1, floor: 0 }).withAsked(
      this.sizes.sources,
      this.sizes.functions,
    );
    const wishes: SliceWishes = {
      least: settings.slices?.value ?? 1,
      stepAt: stepAlong(sweep, mesh, field, longest),
      layersAt: (slab, end) =>
        this.endLayers.has(2 * slab + end)
          ? heightsOf(this.endLayers.get(2 * slab + end)!).map((height) => height / fastest)
          : [],
    };
    const slices = this.slices(wishes, ELEMENT_LIMIT / mesh.cells.length);
    if (slices.length * mesh.cells.length > ELEMENT_LIMIT) throw new TooManyElements();
    const widest = Math.max(...slices.map(({ from, to }) => to - from));
    let order = settings.pInit;
    while (order < settings.pMax && !keepsTolerance(widest, order)) order++;

    const swept = sweepMesh(model, sweep, section, flat.fitting, slices, order);
    const whole = motion.revolves
      ? lowerOrders(job, swept, (e) => shortestEdge(curvedElement(swept.mesh, e)))
      : swept.mesh;
    const { fittedTo, targets } = swept;
    const fitting = newFitting(settings, inTagOrder(model, { mesh: whole, fittedTo, targets }));
    for (const { value, span } of model.periods) {
      const unpaired = unpairedFacets(model, fitting, value);
      if (!unpaired) throw pairsNoSides(span);
      if (unpaired.length > 0) throw doesNotRepeat(span, middleOf(curvedFacet(fitting.mesh, unpaired[0])));
    }
    job.stage("swept", fitting);
    const notes = flat.notes?.map((note) => ({ ...note, point: this.inSpace(note.point) }));
    return { ...verified(job, fitting, flat.remarks), notes, stopped: flat.stopped };
  }
}

/** Nothing where the geometry is no sweep. `recipe` meshes the section with elements of this kind. */
export function meshBySweeping(
  job: Job,
  element: ElementName,
  recipe: (job: Job, asked: Asked) => Verified | undefined,
): Verified | undefined {
  const sweep = findSweep(job.model);
  try {
    return sweep && new Sweeper(job, sweep, element).run(recipe);
  } catch (error) {
    if (!(error instanceof TooManyElements)) throw error;
    const span = job.settings.slices?.span ?? job.settings.sizes[0]?.span;
    throw new InputError(
      "too-many-elements",
      `The swept mesh would have more than ${ELEMENT_LIMIT} elements. Use larger sizes or fewer slices.`,
      span,
    );
  }
}
