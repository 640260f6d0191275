/** Finds the least order at which each fitted facet meets the tolerance. */
import { lattice } from "../fem/lattice";
import { gapTo, roughDistance } from "../geometry/projection";
import type { LevelSet } from "../geometry/shape";
import { type Curved, curvedFacet, facetOrder, longestEdge, pointOf, ridgesOf } from "../mesh/facets";
import { cellOf, highestOrder, type Mesh } from "../mesh/mesh";
import { numberNodes } from "../mesh/numbering";
import { topologyOf } from "../mesh/topology";
import { type Crease, creaseEdge, creasesOf } from "../model/creases";
import { asPromised, fittedFaces, isFlat, type ModelFace, promised } from "../model/entities";
import { append } from "../numerics/lists";
import { type Economy, isCheaperToSplit } from "./economy";
import { type Farthest, farthestFromCrease, farthestPoint, gapOfSides, planeGap } from "./facetError";
import type { FitContext, Fitting } from "./fitting";
import { FrontFollower } from "./fronts";
import { type Laid, layAt } from "./laying";
import { floorOrders, ordersFor } from "./orders";

/** A facet that is too far from its surface: at every order, or because its element could not take the curve. */
export interface Miss extends Farthest {
  readonly kind: "inexact" | "tangled";
  readonly tolerance: number;
  readonly size: number;
  /** Its number in `Mesh.faces`. */
  readonly faces: readonly number[];
  /** Whether the distance falls only in proportion to the size. */
  readonly rough?: boolean;
  readonly order?: number;
}

/** The share of the tolerance to aim at. The verifier's bound needs the rest, and is the quicker the more that is. */
const AIM = 0.92;

export class Curver {
  private readonly faces: number[];
  private readonly fronts: FrontFollower;
  private readonly needs: Uint8Array;
  private readonly edgeNeeds: Uint8Array;
  private readonly creases: Map<number, Crease>;
  private readonly promisedCreases?: Map<number, Crease>;
  /** In 3D, those of each fitted face. */
  private readonly edgesOfFace: number[][];
  /** The orders of a face and its edges when it was last found within the tolerance. */
  private readonly passed: Int32Array;
  /** By vertex, the last face group whose surface it was found to be on. */
  private readonly foundOn: Int32Array;
  readonly floor: Uint8Array;
  readonly marginal = new Map<number, Miss>();
  /** The faces that missed when last laid. */
  readonly missed = new Map<number, Miss>();
  /** The distance of each face at each order that it has missed with. */
  private readonly history = new Map<number, number[]>();

  constructor(
    private readonly context: FitContext,
    private readonly linear: Fitting,
    leastNeeds: ReadonlyMap<number, number>,
  ) {
    const { mesh } = linear;
    const topology = topologyOf(mesh);
    this.creases = creasesOf(context.model, linear);
    if (linear.fittedTo.some((face) => face?.promise))
      this.promisedCreases = creasesOf(context.model, asPromised(linear));
    this.faces = fittedFaces(linear);
    this.fronts = new FrontFollower(linear);
    this.floor = floorOrders(linear, context.settings.pInit);
    this.needs = new Uint8Array(mesh.faces.length).fill(context.settings.pInit);
    this.edgeNeeds = new Uint8Array(topology.edges.count).fill(context.settings.pInit);
    this.passed = new Int32Array(mesh.faces.length);
    this.foundOn = new Int32Array(mesh.vertexCount).fill(-1);
    this.edgesOfFace = mesh.faces.map((face) =>
      mesh.dimension === 3 && linear.fittedTo[face.group] ? ridgesOf(mesh, face) : [],
    );
    for (const [f, order] of leastNeeds) {
      const face = linear.fittedTo[mesh.faces[f].group];
      if (face && !face.flat) this.needs[f] = order;
      for (const id of face ? this.curvedEdges(f) : []) this.edgeNeeds[id] = Math.max(this.edgeNeeds[id], order);
    }
  }

  private faceOf(f: number): ModelFace {
    return this.linear.fittedTo[this.linear.mesh.faces[f].group]!;
  }

  private curvedEdges(f: number): number[] {
    const edges = this.edgesOfFace[f];
    return this.faceOf(f).flat ? edges.filter((id) => this.creases.get(id)?.carriers.every(isFlat) === false) : edges;
  }

  /** Raises what misses the tolerance, one order at a time, until nothing that can be raised does. */
  lay(economy?: Economy): { laid: Laid; misses: Miss[] } {
    const { context, linear } = this;
    for (;;) {
      context.solver.tick();
      const laid = layAt(
        context,
        linear,
        this.fronts,
        ordersFor(linear, this.needs, this.floor, context.settings.dp, this.edgeNeeds),
      );
      const raisedEdges = new Uint8Array(this.edgeNeeds.length);
      let raised = this.fronts.raise(laid.mesh, this.floor);
      const inexact = this.judgeAll(laid.mesh);
      const order = highestOrder(laid.mesh);
      const ratios = (): number[] =>
        inexact.map((f) => this.missed.get(f)!).map(({ distance, tolerance }) => distance / (AIM * tolerance));
      const isTop = (f: number): boolean => facetOrder(laid.mesh, laid.mesh.faces[f]) === order;
      // Straight facets may be cheaper still, but are not what a curved mesh is asked for.
      if (
        economy &&
        order > 1 &&
        order < context.settings.pMax &&
        inexact.length > 0 &&
        inexact.every(isTop) &&
        isCheaperToSplit(economy, laid.mesh, order, ratios())
      )
        return { laid, misses: [...this.missed.values()].map((miss) => ({ ...miss, order })) };
      for (const f of inexact) raised = this.raise(f, raisedEdges) || raised;
      if (!raised) return { laid, misses: [...this.missed.values()] };
    }
  }

  /** Fills `missed`, and returns the faces that a higher order may mend. */
  private judgeAll(mesh: Mesh): number[] {
    const edgeOrders = mesh === this.linear.mesh ? undefined : numberNodes(mesh).entities[1].orders;
    const isStraight = highestOrder(mesh) === 1;
    this.missed.clear();
    return this.faces.filter((f) => {
      let signature = facetOrder(mesh, mesh.faces[f]);
      for (const id of this.edgesOfFace[f]) signature = 16 * signature + (edgeOrders ? edgeOrders[id] : 1);
      if (this.passed[f] === signature) return false;
      if (isStraight && this.surelyRises(f)) return true;
      const miss = this.judge(mesh, f, "inexact");
      if (!miss) this.passed[f] = signature;
      else if (this.astray(f)) this.missed.set(f, { ...miss, kind: "tangled" });
      else {
        const { pMax, pInit } = this.context.settings;
        if (pMax - pInit >= 2) append(this.history, f, miss.distance);
        this.missed.set(f, this.isRough(f, miss.distance) ? { ...miss, rough: true } : miss);
        return true;
      }
      return false;
    });
  }

  /** Whether the sides of a straight facet show that it must be curved, and can be. Its miss then needs no record. */
  private surelyRises(f: number): boolean {
    const { mesh } = this.linear;
    const { pMax, pInit } = this.context.settings;
    const face = this.faceOf(f);
    if (face.flat || !face.surface.hasEvenSlope || this.promisedCreases || this.needs[f] >= pMax) return false;
    const facet = curvedFacet(mesh, mesh.faces[f]);
    const distance = gapOfSides(facet, face.surface);
    if (!(distance > face.tolerance) || this.astray(f, facet)) return false;
    if (pMax - pInit >= 2) append(this.history, f, distance);
    return true;
  }

  /** On faceted or noisy data, two more orders gain next to nothing. */
  private isRough(f: number, distance: number): boolean {
    const { pMax, pInit } = this.context.settings;
    return pMax - pInit >= 2 && distance > (this.history.get(f)?.at(pMax - pInit - 2) ?? Infinity) / 4;
  }

  /** Whether a vertex of a face is off the surface, which no order mends. */
  private astray(f: number, facet = curvedFacet(this.linear.mesh, this.linear.mesh.faces[f])): boolean {
    const face = this.faceOf(f);
    const { mesh } = this.linear;
    const { element, facet: local, group } = mesh.faces[f];
    const [own, { corners }] = [cellOf(mesh, element).facets[local], lattice(facet.cell, facet.order)];
    for (let k = 0; k < own.length; k++) {
      const v = mesh.vertices[mesh.vertexStart[element] + own[k]];
      if (this.foundOn[v] === group) continue;
      if (!isOff(facet, corners[k], face, 0)) this.foundOn[v] = group;
      else if ([face, promised(face)].every((each) => isOff(facet, corners[k], each, longestEdge(facet)))) return true;
    }
    return false;
  }

  /** A flat face needs no order of its own, and a straight edge none. */
  private raise(f: number, raisedEdges: Uint8Array): boolean {
    const { pMax } = this.context.settings;
    const { flat } = this.faceOf(f);
    const curvedEdges = this.curvedEdges(f);
    const raised = flat
      ? curvedEdges.some((id) => this.edgeNeeds[id] < pMax || raisedEdges[id] === 1)
      : this.needs[f] < pMax;
    if (!flat && raised) this.needs[f]++;
    for (const id of curvedEdges) {
      const wanted = Math.min(pMax, flat ? this.edgeNeeds[id] + 1 - raisedEdges[id] : this.needs[f]);
      if (wanted > this.edgeNeeds[id]) raisedEdges[id] = 1;
      this.edgeNeeds[id] = Math.max(wanted, this.edgeNeeds[id]);
    }
    return raised;
  }

  /**
   * Whether a face is too far from its surface, or one of its edges from its crease. A smooth face is only an estimate,
   * so a facet that has been curved towards one, or cannot be, need only keep the promise.
   */
  judge(mesh: Mesh, f: number, kind: Miss["kind"]): Miss | undefined {
    const miss = this.missOf(mesh, f, kind, this.faceOf(f), this.creases);
    if (!miss || !this.promisedCreases) return miss;
    if (facetOrder(mesh, mesh.faces[f]) === 1 && this.context.settings.pMax > 1 && !this.astray(f)) return miss;
    return this.missOf(mesh, f, kind, promised(this.faceOf(f)), this.promisedCreases);
  }

  private missOf(
    mesh: Mesh,
    f: number,
    kind: Miss["kind"],
    { surface, tolerance, flat }: ModelFace,
    creases: ReadonlyMap<number, Crease>,
  ): Miss | undefined {
    const facet = curvedFacet(mesh, mesh.faces[f]);
    const aim = AIM * tolerance;
    // A facet whose nodes are in a plane is all in it.
    if (!flat || !(planeGap(facet, surface) <= tolerance / 8)) {
      const farthest = flat ? farthestNode(facet, surface, aim) : farthestPoint(facet, [surface], [aim, aim]);
      if (!(farthest.distance <= aim)) return missAt(farthest, kind, facet, f, tolerance);
      if (this.needs[f] === this.context.settings.pMax && farthest.distance > tolerance / 8)
        this.marginal.set(f, {
          ...missAt(farthest, kind, facet, f, tolerance),
          rough: this.isRough(f, farthest.distance),
        });
    }
    for (const id of this.edgesOfFace[f]) {
      const crease = creases.get(id);
      if (!crease || crease.blunt || crease.carriers.every(isFlat)) continue;
      const off = farthestFromCrease(creaseEdge(mesh, crease), crease);
      if (!(off.distance <= AIM * crease.tolerance)) return missAt(off, kind, facet, f, crease.tolerance);
    }
    return undefined;
  }
}

function missAt({ point, distance }: Farthest, kind: Miss["kind"], facet: Curved, f: number, tolerance: number): Miss {
  return { kind, size: longestEdge(facet), faces: [f], tolerance, point, distance };
}

function isOff(
  { nodes, dimension: d }: Curved,
  node: number,
  { surface, tolerance }: ModelFace,
  size: number,
): boolean {
  const gap = roughDistance(surface, nodes[d * node], nodes[d * node + 1], d === 3 ? nodes[d * node + 2] : 0);
  return Math.abs(gap) > Math.max(tolerance / 2, 1e-6 * size);
}

function farthestNode(facet: Curved, plane: LevelSet, matters: number): Farthest {
  const { nodes, dimension } = facet;
  const distance = planeGap(facet, plane);
  let node = 0;
  while (distance > matters && gapTo(plane, pointOf(nodes, dimension, node)) < distance) node++;
  return { point: pointOf(nodes, dimension, node), distance };
}
