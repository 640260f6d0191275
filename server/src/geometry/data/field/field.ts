/** `field(...)`: where data lies on one side of a level. */
import { curvedElement, longestEdge } from "../../../mesh/facets";
import type { Field, MeshField } from "../../../mesh/field";
import type { Mesh } from "../../../mesh/mesh";
import { totalVolume } from "../../../mesh/volumes";
import { type Box, boxAround, diagonal, vectorOf } from "../../../numerics/box";
import { Plane } from "../../levelSets/plane";
import type { LevelSet, Logic, Origin, Patch, Shape } from "../../shape";
import { InputError } from "../../source";
import { type DataContext, showNumber } from "../context";
import { CarriedOn, outskirtsOf } from "../piecewise";
import { boundaryFacets, divide } from "../solid/boundary";
import { reportGap } from "../solid/solid";
import type { FieldData, Survey } from "./fieldData";
import { ImageData } from "./imageData";
import { MeshData } from "./meshData";

/** Files in single precision round the edge of their data by this share of its size. */
const ROUNDING = 1e-6;

/** Values on cells of size h place a level to within h²/8R. This is that share of h where the radius R is a few cells. */
const CELL_SHARE = 0.05;

/** The median size of the elements where the values change sign. One of order p counts as p² times finer. */
function cutCellSize({ mesh, orders, start, values }: MeshField): number {
  const spacing = (e: number): number => longestEdge(curvedElement(mesh, e)) / Math.max(1, orders[e]) ** 2;
  const all = Array.from(mesh.cells.keys());
  const cut = all.filter((e) => values.subarray(start[e], start[e + 1]).some((v) => v < 0 !== values[start[e]] < 0));
  const sizes = Float64Array.from(cut.length > 0 ? cut : all, spacing).sort();
  return sizes[sizes.length >> 1];
}

/** A field that is ready to give shapes. Preparing it is the costly part, and needs no domain. */
export class FieldSource {
  private readonly data: FieldData;
  private readonly survey: Survey;
  private readonly bounds: Box;
  private readonly dimension: Shape["dimension"];
  private readonly carrier?: Mesh;
  private readonly cellSize: number;
  private display?: Mesh;

  constructor(field: Field, level: number, inside: "below" | "above", context: DataContext) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of field.values) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    if (!(low < level && level < high)) {
      const advice =
        low === high
          ? `The field is ${showNumber(low)} everywhere. Choose another field.`
          : `The field runs from ${showNumber(low)} to ${showNumber(high)}. Choose a level strictly between ` +
            `them, such as level = ${showNumber(low / 2 + high / 2)}.`;
      throw new InputError("level-out-of-range", `No surface has the level ${showNumber(level)}. ${advice}`);
    }
    const values = field.values.map((value) => (inside === "below" ? value - level : level - value));
    this.dimension = field.kind === "image" ? field.dimension : field.mesh.dimension;
    this.data =
      field.kind === "image"
        ? new ImageData({ ...field, values }, context)
        : new MeshData({ ...field, values }, context);
    this.carrier = field.kind === "mesh" ? field.mesh : undefined;
    this.cellSize =
      field.kind === "image"
        ? Math.max(...field.steps.map((step) => Math.hypot(...step)))
        : cutCellSize({ ...field, values });
    this.survey = this.data.survey();
    if (!(this.survey.slope > 0)) {
      throw new InputError(
        "level-out-of-range",
        `No surface has the level ${showNumber(level)} once the cells' values are averaged at their nodes. ` +
          "Choose a level nearer to the field's usual values.",
      );
    }
    if (this.survey.reachesEdge && this.data.region) reportGap(this.data.region, context);
    if (this.dimension === 2) this.survey.inside[2] = this.survey.inside[5] = 0;
    this.bounds = boxAround(this.survey.inside, 3);
  }

  /**
   * Where the inside reaches the edge of the data, that edge closes it, unless the mesh to morph ends there itself.
   * `domain` is that mesh's box, and `morphed` the mesh if it is from a file and in the field's coordinates.
   */
  shape(origin: Origin, domain?: Box, morphed?: Mesh): Shape {
    const { data, dimension, bounds } = this;
    const { slope, reachesEdge } = this.survey;
    const surface = new CarriedOn(
      data,
      data.region?.levelSet ?? outskirtsOf(data.box, dimension),
      reachesEdge ? 0 : slope,
    );
    const accuracy = { precision: 0, resolution: CELL_SHARE * this.cellSize, interpolated: true };
    const patches: Patch[] = [{ surface, flat: false, seam: false, origin, data: accuracy }];
    const side = (patch: number): Logic => ({ kind: "side", patch, flipped: false });
    const terms = [side(0)];
    const walls: LevelSet[] = [];
    if (reachesEdge && data.region && !(morphed && this.fillsRegion(morphed))) {
      const { levelSet, logic } = data.region;
      patches.push(...data.region.patches.map((patch) => ({ ...patch, origin })));
      walls.push(levelSet);
      terms.push({
        ...logic,
        patchesNear: (x, y, z, radius, visit) => logic.patchesNear(x, y, z, radius, (patch) => visit(patch + 1)),
      });
    } else if (reachesEdge && !data.region) {
      for (const wall of this.sidesReached(domain)) {
        terms.push(side(patches.length));
        patches.push({ surface: wall, flat: true, seam: false, origin });
        walls.push(wall);
      }
    }
    return {
      dimension,
      levelSet: walls.length > 0 ? new Walled(surface, walls, slope) : surface,
      bounds,
      patches,
      logic: terms.length > 1 ? { kind: "and", terms } : terms[0],
      originAt: () => origin,
      backgrounds: () => [(this.display ??= data.display())],
    };
  }

  /** Whether a mesh has the data's size, and its boundary on the data's. */
  private fillsRegion(mesh: Mesh): boolean {
    const { region, box } = this.data;
    if (!region || !this.carrier) return false;
    if (Math.abs(Math.abs(totalVolume(mesh) / totalVolume(this.carrier)) - 1) > 10 * ROUNDING) return false;
    const { points } = divide(mesh, boundaryFacets(mesh), () => 2);
    const slack = ROUNDING * diagonal(box) + 2 * region.gap;
    return points.every(
      (x, at) => at % 3 > 0 || Math.abs(region.levelSet.value(x, points[at + 1], points[at + 2])) <= slack,
    );
  }

  /** A side that the mesh to morph does not pass needs no wall: the mesh's own side is there. */
  private sidesReached(domain: Box | undefined): Plane[] {
    const { box } = this.data;
    const slack = ROUNDING * diagonal(box);
    const walls: Plane[] = [];
    for (let axis = 0; axis < this.dimension; axis++) {
      for (const [end, outwards] of [
        ["min", -1],
        ["max", 1],
      ] as const) {
        const beyond = (other: Box): number => outwards * (other[end][axis] - box[end][axis]);
        if (beyond(this.bounds) < -slack || (domain && beyond(domain) <= slack)) continue;
        walls.push(
          new Plane(
            box[end],
            vectorOf((a) => (a === axis ? outwards : 0)),
          ),
        );
      }
    }
    return walls;
  }
}

/** The largest of a field and of the distances to its walls, brought to the field's units by its slope. */
class Walled implements LevelSet {
  private readonly wallRange = new Float64Array(2);

  constructor(
    private readonly field: LevelSet,
    private readonly walls: readonly LevelSet[],
    private readonly slope: number,
  ) {}

  value(x: number, y: number, z: number): number {
    let value = this.field.value(x, y, z);
    for (const wall of this.walls) value = Math.max(value, this.slope * wall.value(x, y, z));
    return value;
  }

  private derive(method: "gradient" | "hessian", x: number, y: number, z: number, out: Float64Array): number {
    let value = this.field[method](x, y, z, out);
    for (const wall of this.walls) {
      if (this.slope * wall.value(x, y, z) <= value) continue;
      value = this.slope * wall[method](x, y, z, out);
      for (let i = 0; i < (method === "hessian" ? 12 : 3); i++) out[i] *= this.slope;
    }
    return value;
  }

  gradient(x: number, y: number, z: number, out: Float64Array): number {
    return this.derive("gradient", x, y, z, out);
  }

  hessian(x: number, y: number, z: number, out: Float64Array): number {
    return this.derive("hessian", x, y, z, out);
  }

  range(x: number, y: number, z: number, radius: number, out: Float64Array): void {
    this.field.range(x, y, z, radius, out);
    for (const wall of this.walls) {
      wall.range(x, y, z, radius, this.wallRange);
      for (let end = 0; end < 2; end++) out[end] = Math.max(out[end], this.slope * this.wallRange[end]);
    }
  }
}
