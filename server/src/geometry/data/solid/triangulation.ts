import { append } from "../../../numerics/lists";
import { once } from "../../../numerics/once";
import { type Rim, rimsOf, RimWall } from "./rims";
import type { Surface } from "./surface";

/** The triangles of a solid: a closed surface that is wound outwards. It may touch itself at edges and vertices, but not cross. */
export class Triangulation {
  readonly rims: readonly Rim[];
  /** The vertices at which rims meet or have a kink, or the surface branches. */
  readonly corners: ReadonlySet<number>;
  private readonly rimsOfPatch = new Map<number, Rim[]>();
  private readonly walls = once((one: number) =>
    once((other: number) => {
      const slots = this.rimsOfPatch.get(one)?.flatMap(({ patches, slots }) => (patches.includes(other) ? slots : []));
      return slots?.length ? new RimWall(this.surface, slots) : undefined;
    }),
  );

  constructor(
    readonly surface: Surface,
    /** The patch of each triangle. */
    readonly patchOf: Int32Array,
  ) {
    ({ rims: this.rims, corners: this.corners } = rimsOf(surface, patchOf));
    for (const rim of this.rims) for (const patch of rim.patches) append(this.rimsOfPatch, patch, rim);
  }

  /** The wall along the rims between two patches. */
  wallOf(one: number, other: number): RimWall | undefined {
    return this.walls(Math.min(one, other))(Math.max(one, other));
  }
}
