/** The last mesh that was made, for a spec that has only been renamed or given other boundaries or outputs since. */
import type { Fitting } from "../curving/fitting";
import type { Span } from "../geometry/source";
import type { Spec } from "../language/spec";
import type { LayerRule } from "../model/description";
import type { ModelFace } from "../model/entities";
import type { Features } from "../model/features";
import { once } from "../numerics/once";
import type { Verified } from "../recipes/candidate";
import { type Fingerprint, giveOneMesh } from "./fingerprint";
import type { Step } from "./stageLog";

/** All that the costly part of a solve leaves behind. */
export interface Meshing {
  readonly features: Features;
  readonly steps: readonly Step[];
  readonly best: Verified;
}

interface Memory {
  readonly fingerprint: Fingerprint;
  readonly layers: readonly LayerRule[];
  readonly meshing: Meshing;
}

/** Says what each entry of one list is in another, and leaves any other value as it is. */
function translation<T>(from: readonly T[], to: readonly T[]): (value: T) => T {
  const known = new Map(from.map((value, k) => [value, to[k]]));
  return (value) => known.get(value) ?? value;
}

/** The meshing under another spec's names, and with its places in that spec's text. */
function translated({ fingerprint: from, layers, meshing }: Memory, to: Fingerprint, spec: Spec): Meshing {
  const [nameOf, offsetOf] = [translation(from.names, to.names), translation(from.offsets, to.offsets)];
  const ruleOf = translation(layers, spec.fit.layers);
  const spanOf = ({ start, end }: Span): Span => ({ start: offsetOf(start), end: offsetOf(end) });
  const faceOf: (face: ModelFace) => ModelFace = once(({ origin, promise, ...face }) => ({
    ...face,
    origin: origin && { ...origin, name: nameOf(origin.name), span: spanOf(origin.span) },
    promise: promise && faceOf(promise),
  }));
  const fittingOf = once(({ mesh, fittedTo, ...fitting }: Fitting): Fitting => ({
    ...fitting,
    mesh: { ...mesh, regionGroups: mesh.regionGroups.map((group) => ({ ...group, name: nameOf(group.name) })) },
    fittedTo: fittedTo.map((face) => face && faceOf(face)),
  }));
  const { features, steps, best } = meshing;
  return {
    features,
    steps: steps.map((step) => ({ ...step, fitting: fittingOf(step.fitting) })),
    best: {
      ...best,
      fitting: fittingOf(best.fitting),
      undivided: fittingOf(best.undivided),
      notes: best.notes?.map((note) => ({ ...note, rule: ruleOf(note.rule) })),
    },
  };
}

export class Recall {
  private last?: Memory;

  /** A miss drops the last mesh, so that its memory is free while the next is made. */
  find(fingerprint: Fingerprint, spec: Spec): Meshing | undefined {
    if (this.last && !giveOneMesh(this.last.fingerprint, fingerprint)) this.last = undefined;
    return this.last && translated(this.last, fingerprint, spec);
  }

  keep(fingerprint: Fingerprint, spec: Spec, meshing: Meshing): void {
    this.last = { fingerprint, layers: spec.fit.layers, meshing };
  }
}
