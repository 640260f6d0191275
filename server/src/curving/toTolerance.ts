/** Gives each fitted facet the least order at which it meets the tolerance, and curves the elements behind it. */
import { elementVertices } from "../mesh/mesh";
import { widen } from "../mesh/topology";
import { fittedFaces } from "../model/entities";
import { Curver, type Miss } from "./curver";
import { eased } from "./easing";
import type { FitContext, Fitting } from "./fitting";
import type { Laid } from "./laying";
import { type SurfaceRules } from "./nodeRules";
import { periodicSidesOf } from "./periodic";
import { polish, untangle } from "./untangling";

export interface Curving {
  /** Valid, whatever it misses, unless it has yet to be finished. */
  readonly fitting: Fitting;
  readonly misses: Miss[];
  /** Facets that only just meet the tolerance at the highest order. In a mesh made anew they might not. */
  readonly marginal: Miss[];
  /** A mesh that misses anyway will most likely be thrown away, so making it valid is left to this. */
  readonly finish?: () => Curving;
}

function improved(context: FitContext, valid: Fitting, linear: Fitting, rules: SurfaceRules, curver: Curver): Fitting {
  const periodic = periodicSidesOf(context.model, linear.mesh);
  const polished = polish(context, { ...valid, mesh: periodic.matched(valid.mesh) }, rules);
  const thick = new Set(linear.stacks?.map(({ element }) => element));
  const isFree = (e: number): boolean =>
    !thick.has(e) && !elementVertices(linear.mesh, e).some((v) => periodic.vertices[v]);
  const fitting = eased(polished, linear, isFree, (mesh, f) => !curver.judge(mesh, f, "tangled"));
  return { ...fitting, mesh: periodic.matched(fitting.mesh) };
}

/** How many times the elements behind a tangled facet are raised, each time further out. */
const MAX_WIDENINGS = 2;

function untangled(
  context: FitContext,
  linear: Fitting,
  curver: Curver,
  first: { laid: Laid; misses: Miss[] },
): Curving {
  for (let widenings = 0, { laid, misses } = first; ; widenings++, { laid, misses } = curver.lay()) {
    if (laid.mesh === linear.mesh) return { fitting: linear, misses, marginal: [...curver.marginal.values()] };
    const { fitting, moved } = untangle(context, linear, laid);
    const stuck = new Uint8Array(moved.length);
    const all = new Map(curver.missed);
    for (const f of fittedFaces(linear)) {
      const { element } = linear.mesh.faces[f];
      const miss = moved[element] ? curver.judge(fitting.mesh, f, "tangled") : all.get(f);
      if (miss && !all.has(f)) stuck[element] = 1;
      if (miss) all.set(f, { ...miss, kind: all.get(f)?.kind ?? miss.kind });
    }
    if (!stuck.includes(1) || misses.length > 0 || widenings === MAX_WIDENINGS) {
      return {
        fitting: improved(context, fitting, linear, laid.rules, curver),
        misses: [...all.values()],
        marginal: [...curver.marginal.values()],
      };
    }
    // A thin element cannot take a bulge alone, so the edges behind it must be free to bend as well.
    const order = stuck.reduce((highest, flag, e) => Math.max(highest, flag * fitting.mesh.orders[e]), 2);
    widen(linear.mesh, stuck, 1 + 2 * widenings).forEach((near, e) => {
      if (near) curver.floor[e] = Math.max(curver.floor[e], Math.min(order, context.settings.pMax));
    });
  }
}

/** `leastNeeds` gives some faces an order that they get whatever their distance. */
export function curveToTolerance(
  context: FitContext,
  linear: Fitting,
  leastNeeds: ReadonlyMap<number, number> = new Map(),
): Curving {
  const curver = new Curver(context, linear, leastNeeds);
  const first = curver.lay(leastNeeds.size === 0 ? context.economy : undefined);
  const finish = (): Curving => untangled(context, linear, curver, first.misses[0]?.order ? curver.lay() : first);
  if (first.misses.length === 0) return finish();
  return {
    fitting: { ...linear, mesh: first.laid.mesh },
    misses: first.misses,
    marginal: context.economy === "written" ? [] : [...curver.marginal.values()],
    finish,
  };
}
