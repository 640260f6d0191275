/** What a mesh depends on. Two specs have one key if they differ only in names, layout, boundaries or outputs. */
import type { Span } from "../geometry/source";
import type { Spec } from "../language/spec";
import { GRID_SIDES } from "../mesh/grid";
import type { Selector } from "../model/description";
import { cutNeededAt, imprintsIn } from "./settings";

export interface Fingerprint {
  readonly key: string;
  /** The key holds places in these lists. So it says which names are equal and which text comes first, and no more. */
  readonly names: readonly string[];
  readonly offsets: readonly number[];
  /** The bytes of each file that was asked for. */
  readonly files: readonly (Uint8Array | undefined)[];
}

/** Groups get these names unasked, and a shape that takes one joins that group. */
const BUILT_IN = new Set([...GRID_SIDES, "surface", "inside", "outside", "boundary", "interface"]);

const goesByName = (selector: Selector): boolean =>
  selector.kind === "any" ? selector.selectors.some(goesByName) : selector.kind === "named";

function meshingPart(spec: Spec): object {
  const { dimension, geometry, regions, mesh, fit, adapt, needs } = spec;
  const asksNames = [...adapt.sizes, ...fit.layers].some((rule) => "selector" in rule && goesByName(rule.selector));
  return {
    ...{ dimension, geometry, regions, mesh, fit, adapt },
    imprints: imprintsIn(spec),
    boundaries: asksNames ? spec.boundaries : [],
    mustCut: cutNeededAt(spec) !== undefined,
    oneOrder: needs?.oneOrder ?? false,
  };
}

export function fingerprintOf(spec: Spec, files: Fingerprint["files"]): Fingerprint {
  const tokens: (string | Span)[] = [];
  const [seen, names] = [new Map<object, number>(), new Map<string, number>()];
  // The groups of a file have names that the spec does not show, and a name in the spec may be one of them.
  let literal = spec.mesh?.kind === "file";
  // A formula may be too deep for recursion, and shared nodes would make its tree exponential.
  const waiting: [value: unknown, isName: boolean][] = [[meshingPart(spec), false]];
  for (const [value, isName] of waiting) {
    if (typeof value === "string" && isName && !BUILT_IN.has(value)) {
      if (!names.has(value)) names.set(value, names.size);
      tokens.push(`$${names.get(value)}`);
    } else if (typeof value !== "object" || value === null) {
      tokens.push(typeof value === "string" ? JSON.stringify(value) : Object.is(value, -0) ? "-0" : String(value));
    } else if (seen.has(value)) tokens.push(`#${seen.get(value)}`);
    else {
      seen.set(value, seen.size);
      tokens.push(Array.isArray(value) ? `[${value.length}` : `{${Object.keys(value)}`);
      for (const [field, own] of Object.entries(value)) {
        literal ||= field === "names" && own === true;
        const holdsNames = ["name", "region"].includes(field) || (field === "regions" && "kind" in value);
        if (field === "span" && own) tokens.push(own);
        else waiting.push([own, isName || holdsNames]);
      }
    }
  }
  const spans = tokens.filter((token) => typeof token !== "string");
  const offsets = [...new Set(spans.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const ranks = new Map(offsets.map((offset, rank) => [offset, rank]));
  const key = tokens.map((own) => (typeof own === "string" ? own : `@${ranks.get(own.start)}-${ranks.get(own.end)}`));
  return { key: [...key, ...(literal ? names.keys() : [])].join(" "), names: [...names.keys()], offsets, files };
}

function sameBytes(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  if (!a || !b || a.length !== b.length) return a === b;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function giveOneMesh(a: Fingerprint, b: Fingerprint): boolean {
  return a.key === b.key && a.files.length === b.files.length && a.files.every((own, k) => sameBytes(own, b.files[k]));
}
