import type {
  ElementKind,
  ElementPatch,
  FacePick,
  Packed,
  Point,
  SceneMesh,
  SceneOrigin,
  SmoothFaces,
} from "../../../server/src/protocol";
import { unpack } from "./unpack";
import { boundsOf, pointOf, type Bounds } from "./vector";

interface Kind extends Omit<ElementKind, "toBezier"> {
  readonly toBezier: Readonly<Record<number, Float64Array>>;
  readonly facetCount: number;
}

export interface Face {
  readonly group: number;
  /** The shape that the face is fitted to, if it is. */
  readonly origin: SceneOrigin | undefined;
  readonly error: number;
  /** Its length or area. */
  readonly measure: number;
  /** The smooth face that it is a part of. Known only for the result of a spec. */
  readonly pick?: FacePick;
}

/** What is known only of the last stage of a finished solve. */
export interface Verdict {
  readonly quality: Packed<"f32">;
  readonly distances?: Packed<"f32">;
  readonly tolerance?: number;
  readonly smooth?: SmoothFaces;
}

/** A scene's mesh, unpacked and indexed. A slot is one facet of one element: `slotStart[element] + facet`. */
export class Mesh {
  readonly dimension: 2 | 3;
  readonly count: number;
  readonly centre: Point;
  /** In the model's own coordinates. */
  readonly bounds: Bounds;
  /** Relative to `centre`. */
  readonly nodes: Float64Array | Float32Array;
  readonly nodeStart: Int32Array;
  readonly constrained: Uint8Array;
  readonly slotStart: Int32Array;
  readonly slotElements: Int32Array;
  readonly neighbours: Int32Array;
  /** The face in a slot. An interface is found from both sides. */
  readonly faces = new Map<number, Face>();
  /** Whether any of those faces lies between two elements. */
  readonly hasInterfaces: boolean;
  readonly groupNames: readonly string[];
  /** The names of the groups that have facets. */
  readonly groupsInUse: readonly string[];
  /** As text, in ascending order. */
  readonly ordersInUse: readonly string[];
  readonly regions: Int32Array;
  readonly regionNames: readonly string[];
  /** The names of the regions that have elements. */
  readonly regionsInUse: readonly string[];
  /** The regions that reach the mesh's boundary. */
  readonly outerRegions = new Set<number>();
  /** The mean of each element's vertices, as x, y, z relative to `centre`. */
  readonly centroids: Float64Array;
  /** The sum over each element's fitted facets; −1 where it has none. */
  readonly errors: Float64Array;
  /** The largest distance of each element's fitted facets from the geometry; −1 where it has none, or none is known. */
  readonly distances: Float64Array;
  readonly tolerance: number | undefined;
  readonly quality: Float32Array;
  /** Each element's area or volume, and the mean length of its edges. */
  readonly measures: Float64Array;
  readonly sizes: Float32Array;
  readonly cavities: readonly Bounds[];
  private readonly kinds: readonly Kind[];
  private readonly elementKinds: Uint8Array;

  constructor(scene: SceneMesh, verdict?: Verdict) {
    const d = (this.dimension = scene.dimension);
    this.centre = scene.centre;
    this.kinds = scene.kinds.map((kind) => ({
      ...kind,
      toBezier: Object.fromEntries(Object.entries(kind.toBezier).map(([sides, matrix]) => [sides, unpack(matrix)])),
      facetCount: d === 2 ? kind.patches[0].sides : kind.patches.length,
    }));
    this.elementKinds = unpack(scene.elementKinds);
    const count = (this.count = this.elementKinds.length);
    this.nodes = unpack(scene.nodes);
    this.bounds = boundsOf(this.nodes, d, this.centre);
    this.constrained = unpack(scene.constrained);
    this.neighbours = unpack(scene.neighbours);
    this.regions = unpack(scene.regions);
    this.regionNames = scene.regionNames;
    const used = new Set(this.regions);
    this.regionsInUse = [...new Set(scene.regionNames.filter((_, region) => used.has(region)))];
    this.groupNames = scene.faces.groupNames;
    this.ordersInUse = [...new Set(scene.kinds.map(({ order }) => order))].sort((a, b) => a - b).map(String);
    this.quality = unpack((verdict ?? scene).quality);
    this.tolerance = verdict?.tolerance;
    this.measures = unpack(scene.measures);
    this.sizes = unpack(scene.sizes);
    this.cavities = scene.cavities;

    [this.nodeStart, this.slotStart] = [new Int32Array(count + 1), new Int32Array(count + 1)];
    this.slotElements = new Int32Array(this.neighbours.length);
    this.centroids = new Float64Array(3 * count);
    for (let e = 0; e < count; e++) {
      const { nodeCount, facetCount, corners } = this.kind(e);
      this.nodeStart[e + 1] = this.nodeStart[e] + nodeCount;
      this.slotStart[e + 1] = this.slotStart[e] + facetCount;
      this.slotElements.fill(e, this.slotStart[e], this.slotStart[e + 1]);
      for (const corner of corners) {
        for (let a = 0; a < d; a++)
          this.centroids[3 * e + a] += this.nodes[d * (this.nodeStart[e] + corner) + a] / corners.length;
      }
    }
    this.neighbours.forEach((other, slot) => other < 0 && this.outerRegions.add(this.regions[this.slotElements[slot]]));
    this.errors = new Float64Array(count).fill(-1);
    this.distances = new Float64Array(count).fill(-1);
    this.addFaces(scene, verdict);
    this.hasInterfaces = [...this.faces.keys()].some((slot) => this.neighbours[slot] >= 0);
    const groups = new Set(unpack(scene.faces.groups));
    this.groupsInUse = [...new Set(this.groupNames.filter((_, group) => groups.has(group)))];
  }

  kind(element: number): Kind {
    return this.kinds[this.elementKinds[element]];
  }

  /** The facet in a slot of a 3D mesh. */
  patch(slot: number): ElementPatch {
    const element = this.slotElements[slot];
    return this.kind(element).patches[slot - this.slotStart[element]];
  }

  elementBounds(element: number): Bounds {
    const d = this.dimension;
    return boundsOf(this.nodes.subarray(d * this.nodeStart[element], d * this.nodeStart[element + 1]), d, this.centre);
  }

  /** In the model's own coordinates, as is `centroid`. */
  node(index: number): Point {
    const d = this.dimension;
    return pointOf((a) => this.centre[a] + (a < d ? this.nodes[d * index + a] : 0));
  }

  centroid(element: number): Point {
    return pointOf((a) => this.centre[a] + this.centroids[3 * element + a]);
  }

  /** The coordinates of some elements' nodes, as in `nodes`. */
  nodesOf(elements: readonly number[]): number[] {
    const { nodes, nodeStart, dimension: d } = this;
    const points: number[] = [];
    for (const e of elements) for (let i = d * nodeStart[e]; i < d * nodeStart[e + 1]; i++) points.push(nodes[i]);
    return points;
  }

  slotsOf(element: number): number[] {
    return Array.from({ length: this.kind(element).facetCount }, (_, facet) => this.slotStart[element] + facet);
  }

  private addFaces({ faces, dimension: d }: SceneMesh, verdict: Verdict | undefined): void {
    const distances = verdict?.distances && unpack(verdict.distances);
    const smooth = verdict?.smooth && { faces: unpack(verdict.smooth.ofFacets), points: unpack(verdict.smooth.points) };
    const [facets, groups, sources] = [unpack(faces.facets), unpack(faces.groups), unpack(faces.sources)];
    const [errors, measures] = [unpack(faces.errors), unpack(faces.measures)];
    unpack(faces.elements).forEach((element, f) => {
      const face = {
        group: groups[f],
        origin: sources[f] < 0 ? undefined : faces.origins[sources[f]],
        error: errors[f],
        measure: measures[f],
        pick: smooth && { face: smooth.faces[f], point: [...smooth.points.subarray(d * f, d * f + d)] },
      };
      const own = this.slotStart[element] + facets[f];
      const other = this.neighbours[own];
      for (const slot of other < 0 ? [own] : [own, this.neighbours.indexOf(element, this.slotStart[other])]) {
        this.faces.set(slot, face);
        const e = this.slotElements[slot];
        if (!face.origin) continue;
        this.errors[e] = Math.max(0, this.errors[e]) + face.error;
        if (distances) this.distances[e] = Math.max(this.distances[e], distances[f]);
      }
    });
  }
}
