/** The meshes that a recipe makes on its way, and the choice between them. */
import type { Fitting } from "../curving/fitting";
import type { LayerNote } from "../generate/layers/growing";
import type { Mesh } from "../mesh/mesh";
import { sampledQualities } from "../mesh/quality";
import { leastOf } from "../numerics/lists";
import { type Flaw, isFatal } from "../verify/flaw";
import { type Verification, verify } from "../verify/verify";
import type { Job } from "./job";
import { inLayers } from "./layering";

/** Things that the user should hear of, though the mesh is sound. */
export type Remark = "subdivided" | "unbuffered" | "features-lost" | "no-surface" | "sizes-limited";

interface Made {
  readonly fitting: Fitting;
  readonly flaws: readonly Flaw[];
  /** See `Curving`. */
  readonly marginal?: readonly Flaw[];
  readonly remarks: readonly Remark[];
  readonly notes?: readonly LayerNote[];
}

export interface Verified extends Made {
  readonly verification: Verification;
  /** The mesh before its layers were divided. */
  readonly undivided: Fitting;
  /** Why refinement ended with flaws left, where it was a limit. */
  readonly stopped?: "max-elements" | "work";
}

/** A mesh that is known to miss, and will most likely be thrown away. It may not be valid until it is finished. */
export interface Unfinished extends Made {
  finish(): Verified;
}

export type Candidate = Verified | Unfinished;

export function verified(job: Job, undivided: Fitting, remarks: readonly Remark[]): Verified {
  const { model, solver } = job;
  const fitting = undivided.stacks ? inLayers(job, undivided) : undivided;
  const { target, initial } = fitting.goal;
  const verification = verify(model, fitting, target === "initial" ? initial : undefined, solver.tick);
  return { fitting, undivided, flaws: verification.flaws, remarks, verification };
}

export function finished(candidate: Candidate): Verified {
  return "finish" in candidate ? candidate.finish() : candidate;
}

export function withNotes(candidate: Candidate, notes: Made["notes"]): Candidate {
  if (!notes) return candidate;
  return "finish" in candidate
    ? { ...candidate, notes, finish: () => ({ ...candidate.finish(), notes }) }
    : { ...candidate, notes };
}

export function isWritable({ flaws }: Candidate): boolean {
  return !flaws.some(isFatal);
}

/** The largest distance, in tolerances where there are any. Any other flaw counts as just missing. */
export function worstMiss({ flaws }: Candidate): number {
  return flaws.reduce(
    (worst, { distance, tolerance }) => Math.max(worst, tolerance < Infinity ? distance / tolerance : distance, 1),
    0,
  );
}

/** Sampled at about the nodes, which is enough to rank meshes. */
export function roughQuality(mesh: Mesh): number {
  return leastOf(sampledQualities(mesh, 1, 0), 1);
}

/** Negative if the first is the better: writable, then nearer to the surface, with fewer remarks, with better elements. */
export function compare(one: Candidate, other: Candidate): number {
  const remarks = (candidate: Candidate): number =>
    candidate.remarks.filter((remark) => remark !== "subdivided").length;
  return (
    Number(isWritable(other)) - Number(isWritable(one)) ||
    worstMiss(one) - worstMiss(other) ||
    remarks(one) - remarks(other) ||
    roughQuality(other.fitting.mesh) - roughQuality(one.fitting.mesh)
  );
}

export function better<T extends Candidate>(one: T | undefined, other: T | undefined): T | undefined {
  return one && other ? (compare(one, other) > 0 ? other : one) : (one ?? other);
}
