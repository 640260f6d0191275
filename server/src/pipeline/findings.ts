/** What the user is told of a solve that fell short, each on the text that can mend it. */
import type { LayerNote } from "../generate/layers/growing";
import type { Origin } from "../geometry/shape";
import { type Finding, InputError } from "../geometry/source";
import type { Spec } from "../language/spec";
import { curvedElement, middleOf } from "../mesh/facets";
import { type Model, roundOff } from "../model/model";
import { toleranceFor } from "../model/tolerances";
import type { Remark, Verified } from "../recipes/candidate";
import type { Job } from "../recipes/job";
import { type Flaw, isFatal } from "../verify/flaw";
import { COLLAPSED } from "../verify/targetQuality";
import { distinct, figure, place } from "./places";
import { whyPoor } from "./poorCause";

/** So many shapes are named at most, the worst first. */
const MOST_MISSES = 5;

function advice({ settings, model }: Job, { stopped }: Verified, { kind, rough, tolerance }: Flaw): string {
  const higher = settings.pMax < 8 && kind === "inexact" && !rough ? `a p_max above ${settings.pMax}, ` : "";
  const resolution = model.patches.reduce((most, { data }) => Math.max(most, data?.resolution ?? 0), 0);
  if (!model.tolerances) return "Try smaller elements, or give a tolerance, which refines where it must.";
  if (tolerance < roundOff(model))
    return `Coordinates of this size cannot resolve it. Try a tolerance above ${figure(10 * roundOff(model), 1)}.`;
  if (!settings.editable)
    return `Try ${higher}smaller elements, or buffer = true and features = true, which let the connectivity change.`;
  if (tolerance < resolution)
    return `The tolerance is finer than the file's own facets or voxels. Try ${figure(toleranceFor({ resolution }))}.`;
  if (stopped)
    return `Refinement stopped ${stopped === "work" ? "when it no longer helped, within" : "at"} max_elements = ${settings.maxElements}. Try ${higher}a larger ${stopped === "work" ? "" : "max_elements, or a larger "}tolerance.`;
  if (!settings.features) return `Try features = true if the shape has corners, ${higher}or a larger tolerance.`;
  if (settings.pin || settings.mark !== "auto" || settings.boundary === "fixed") {
    return `Check that pin, mark and boundary let nodes reach it, or try ${higher}a larger tolerance.`;
  }
  return kind === "tangled"
    ? "The element there could not take the curve. Try smaller elements or a larger tolerance."
    : `Try ${higher}a larger tolerance or smaller elements.`;
}

function describe(job: Job, best: Verified, flaw: Flaw, { name, span }: Origin): Finding {
  const { kind, point, distance, tolerance } = flaw;
  const [what, where] = [name === "surface" ? "the surface" : `"${name}"`, place(point, job.model.start)];
  const warning = (code: string, message: string): Finding => ({
    severity: "warning",
    code,
    message,
    span,
    place: [point[0], point[1], point[2]],
  });
  if (kind === "unconfirmed") {
    return warning(
      "tolerance-unconfirmed",
      `The tolerance could not be confirmed: near ${where}, ${what} has more detail than can be searched, or σ has no gradient. Try a larger tolerance, or a smoother σ.`,
    );
  }
  if (kind === "misjoined")
    return warning(
      "surface-missed",
      `The mesh has other parts or holes than ${what}, most likely at a thin wall or gap near ${where}. Try a smaller tolerance, or smaller elements.`,
    );
  if (kind === "lost")
    return warning(
      "surface-missed",
      `The mesh lacks the part or hole that ${what} makes at ${where}, which is smaller than the tolerance. Try a smaller tolerance.`,
    );
  const [asked, reached] = distinct(tolerance, distance);
  const gap = distance < Infinity ? `is ${reached} from the nearest fitted facet` : "has no fitted facet";
  const fact =
    kind === "uncovered" ? `at ${where}, ${what} ${gap}` : `at ${where}, the mesh is ${reached} from ${what}`;
  const tail = `${fact}. ${advice(job, best, flaw)}`;
  return tolerance === Infinity
    ? warning("surface-missed", `The mesh misses the surface: ${tail}`)
    : warning("tolerance-missed", `The tolerance of ${asked} is missed: ${tail}`);
}

function remarkOn({ fit, adapt, mesh, geometry }: Spec, remark: Remark): Finding {
  const ofMesh = mesh?.span ?? geometry.span;
  const findings: Record<Remark, Finding> = {
    subdivided: {
      severity: "info",
      code: "hexes-subdivided",
      message:
        "This geometry cannot be swept, and the grid's hexes cannot follow its features, so each hex here is a quarter of a tet. Smaller cells may let the grid follow them.",
      span: ofMesh,
    },
    unbuffered: {
      severity: "warning",
      code: "no-buffer",
      message:
        "There is no room for buffer elements everywhere, so some elements are flattened against the surface. Try smaller elements.",
      span: fit.buffer.span ?? ofMesh,
    },
    "features-lost": {
      severity: "warning",
      code: "features-lost",
      message:
        "These elements cannot follow every corner and crease of the geometry. Try smaller elements, or a grid with mark = auto.",
      span: fit.features.span ?? ofMesh,
    },
    "sizes-limited": {
      severity: "warning",
      code: "sizes-limited",
      message: `The sizes would need more than max_elements = ${adapt.maxElements.value}, so the smallest are not met. Try larger sizes or a larger max_elements.`,
      span: adapt.sizes[0]?.span,
    },
    "no-surface": {
      severity: "warning",
      code: "no-surface",
      message: "The geometry has no surface within the mesh, so nothing was fitted.",
      span: geometry.span,
    },
  };
  return findings[remark];
}

function noteOnLayers({ model }: Job, { kind, point, rule, share = 1 }: LayerNote): Finding {
  const where = place(point, model.start);
  const notes: Record<LayerNote["kind"], Pick<Finding, "code" | "message">> = {
    squeezed: {
      code: "layers-squeezed",
      message: `The layers are squeezed where there is no room for them, most at ${where}, to ${figure(100 * share)}% of their thickness.`,
    },
    continued: {
      code: "layers-continued",
      message: `The layers cannot end by sliding along the face that they meet at ${where}, so they go on over it.`,
    },
    joined: {
      code: "layers-joined",
      message: `These layers meet others that have a higher count, as at ${where}, and so take that count.`,
    },
  };
  return {
    severity: "info",
    ...notes[kind],
    span: rule.span,
    place: [point[0], point[1], point[2]],
  };
}

/** Below the first quality the worst element gets a note, and below the second a warning. */
const [POOR, VERY_POOR] = [0.1, 0.05];

function poorElement(job: Job, best: Verified): Finding[] {
  const quality = best.verification.targetQuality;
  const worst = quality.reduce((least, own, e) => (own < quality[least] ? e : least), 0);
  // The paper's method is expected to flatten elements, so only the warning applies to it.
  if (quality[worst] >= (job.settings.buffer ? POOR : VERY_POOR)) return [];
  const [x, y, z] = middleOf(curvedElement(best.fitting.mesh, worst));
  const collapsed = quality[worst] < COLLAPSED;
  const state = collapsed ? "has collapsed: its quality is" : "is valid, but its quality is only";
  const message = `The element at ${place([x, y, z], job.model.start)} ${state} ${figure(quality[worst])}. ${whyPoor(job, best, worst)}`;
  const severity = quality[worst] < VERY_POOR ? "warning" : "info";
  return [
    {
      severity,
      code: collapsed ? "collapsed-element" : "poor-element",
      message,
      span: job.model.shape.originAt(x, y, z).span,
      place: [x, y, z],
    },
  ];
}

export function findingsOf(spec: Spec, job: Job, best: Verified): Finding[] {
  const worst = new Map<number, Finding>();
  for (const flaw of best.flaws
    .filter(({ kind }) => kind !== "collapsed")
    .sort((a, b) => b.distance - a.distance || 0)) {
    const own = flaw.faces && best.fitting.fittedTo[best.fitting.mesh.faces[flaw.faces[0]].group]?.origin;
    const origin = own ?? job.model.shape.originAt(flaw.point[0], flaw.point[1], flaw.point[2]);
    if (!worst.has(origin.span.start)) worst.set(origin.span.start, describe(job, best, flaw, origin));
    if (worst.size === MOST_MISSES) break;
  }
  return [
    ...worst.values(),
    ...best.remarks.map((remark) => remarkOn(spec, remark)),
    ...(best.notes ?? []).map((note) => noteOnLayers(job, note)),
    ...poorElement(job, best),
  ];
}

const FATAL: Partial<Record<Flaw["kind"], string>> = {
  overlap: "elements overlap",
  inverted: "an element cannot be proved valid",
  unpaired: "the periodic sides could not be matched",
};

/** For a solve whose best mesh is inverted, torn or overlapping. */
export function notWritable(spec: Spec, { model, settings }: Job, { flaws }: Verified): InputError {
  const { kind, point } = flaws.find(isFatal)!;
  const fault = FATAL[kind] ?? "elements do not fit together";
  const help = settings.editable
    ? "Try smaller elements or a smaller tolerance."
    : "Try smaller elements, or buffer = true and features = true, which let the connectivity change.";
  return new InputError(
    "no-valid-mesh",
    `No sound mesh was found, so none is written: at ${place(point, model.start)}, ${fault}. ${help}`,
    spec.geometry.span,
  );
}

/** For a solve that kept no element. */
export function nothingKept(spec: Spec, model: Model): InputError {
  const side = spec.fit.keep.value === "outside" ? "outside" : "inside";
  const surfaceAt = model.features.samples.at(0)?.point;
  if (!surfaceAt) {
    const message = `No part of the mesh is ${side} the geometry, so there is nothing to keep. σ must be ${side === "inside" ? "negative" : "positive"} somewhere in it.`;
    return new InputError("nothing-kept", message, spec.geometry.span);
  }
  const help = model.tolerances
    ? "smaller elements, a smaller tolerance or a larger max_elements"
    : "smaller elements, or give a tolerance";
  return new InputError(
    "nothing-kept",
    `The part at ${place(surfaceAt, model.start)} is too small or thin to hold an element. Try ${help}.`,
    spec.geometry.span,
  );
}
