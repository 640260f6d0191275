/** From a spec to one whose mesh a solver takes. Loads no reader or writer, so it is cheap to import. */
import { extensionOf } from "../formats/fileNames";
import { maxOrderOf, obstacleFor, orderLimitText, profilesFor, type MeshTraits } from "../formats/solvers/limits";
import { solverNamed, SOLVERS, type SolverName, type SolverProfile } from "../formats/solvers/profiles";
import type { Finding, Span } from "../geometry/source";
import type { OutputSpec, Spec } from "../language/spec";
import { listed } from "../language/wording";

/** What the command line, the library or Export asks for, over what the spec says. */
export interface OutputChoices {
  readonly solver?: SolverName;
  /** Write a .msh as binary. */
  readonly binary?: boolean;
}

export interface Adjusted {
  /** Fit to solve unless a finding is an error. */
  readonly spec: Spec;
  readonly findings: readonly Finding[];
}

function mismatch(message: string, span?: Span): Finding {
  return { severity: "error", code: "solver-mismatch", message, span };
}

/** Throws an InputError for a solver that does not exist. */
export function withChoices(output: OutputSpec, { solver: name, binary }: OutputChoices): OutputSpec {
  const solver = solverNamed(name);
  return {
    ...output,
    solver: solver && solver !== output.solver?.value ? { value: solver } : output.solver,
    mshBinary: binary === undefined ? output.mshBinary : { value: binary },
  };
}

/** Whether the solver reads these files as they would be written. */
export function formatFindings({ solver, mshVersion, mshBinary }: OutputSpec, paths: readonly string[]): Finding[] {
  if (!solver) return [];
  const { title, extensions, mshVersion: version, mshTextOnly } = SOLVERS[solver.value];
  const endings = paths.map(extensionOf).filter((ending) => ending !== ".html" && ending !== ".svg");
  const findings: Finding[] = [];
  if (endings.includes(".msh") && version && mshVersion && mshVersion.value !== version) {
    findings.push(mismatch(`${title} needs a .msh of version ${version}. Remove msh_version.`, mshVersion.span));
  }
  if (endings.includes(".msh") && mshTextOnly && mshBinary.value) {
    findings.push(mismatch(`${title} reads a .msh only as text, not as binary.`, mshBinary.span ?? solver.span));
  }
  if (endings.length > 0 && !endings.some((ending) => extensions.includes(ending))) {
    const message = `${title} reads none of the files that are written. Add one that ends in ${listed(extensions)}.`;
    findings.push({ severity: "info", code: "solver-file-missing", message, span: solver.span });
  }
  return findings;
}

/** Layers on triangles and tets are quads and prisms unless they are split. On quads and hexes it is the other way round. */
function withOneElementType(spec: Spec, profiles: readonly SolverProfile[], traits: MeshTraits): Adjusted {
  const { layers, splitLayers } = spec.fit;
  const title = profiles.find(({ oneElementType }) => oneElementType)?.title;
  const simplices = spec.mesh ? traits.cells?.every((cell) => cell === "triangle" || cell === "tet") : true;
  if (!title || layers.length === 0 || simplices === undefined || simplices === splitLayers.value) {
    return { spec, findings: [] };
  }
  const span = splitLayers.span ?? layers[0].span;
  if (!simplices) {
    const message = `${title} takes one element type, and split layers would be of another than the mesh. Remove split_layers.`;
    return { spec, findings: [mismatch(message, span)] };
  }
  const message = `${title} takes one element type, so the layers are split into ${traits.dimension === 2 ? "triangles" : "tets"}.`;
  return {
    spec: { ...spec, fit: { ...spec.fit, splitLayers: { ...splitLayers, value: true } } },
    findings: [{ severity: "info", code: "solver-adjusted", message, span }],
  };
}

/** Fits the layers and `p_max` to what the profiles take in such a mesh, and finds what they cannot take at all. */
export function withinProfiles(given: Spec, profiles: readonly SolverProfile[], traits: MeshTraits): Adjusted {
  const { spec, findings: ofLayers } = withOneElementType(given, profiles, traits);
  const { pInit } = spec.adapt;
  let { pMax } = spec.adapt;
  const findings = [...ofLayers];
  const solverSpan = spec.output.solver?.span;
  const spans = {
    dimension: solverSpan,
    cells: spec.mesh?.span,
    regions: spec.regions.at(1)?.name.span ?? spec.fit.keep.span,
  };
  for (const profile of profiles) {
    const obstacle = obstacleFor(profile, traits);
    const limit = maxOrderOf(profile, traits);
    if (obstacle) {
      findings.push(mismatch(obstacle.message, spans[obstacle.trait] ?? solverSpan));
    } else if (pInit.value > limit) {
      findings.push(
        mismatch(`${orderLimitText(profile, traits)}, and p_init is ${pInit.value}. Lower it.`, pInit.span),
      );
    } else if (pMax.value > limit) {
      // Whoever names a solver and no order expects this.
      if (pMax.span || !spec.output.solver || profiles.length > 1) {
        const message = `${orderLimitText(profile, traits)}, so p_max is ${limit} and not ${pMax.value}.`;
        findings.push({ severity: "info", code: "solver-adjusted", message, span: pMax.span });
      }
      pMax = { ...pMax, value: limit };
    }
  }
  if (pMax === spec.adapt.pMax) return { spec, findings };
  // The default tolerance is meant for curved facets. Flat ones would need a very fine mesh to meet it.
  return { spec: { ...spec, adapt: { ...spec.adapt, pMax, keepsDefaultTolerance: pMax.value > 1 } }, findings };
}

/** The regions that the mesh is sure to have. Whether named ones leave any of `inside` or `outside`, the solve finds. */
function certainRegions({ regions, fit }: Spec): string[] | undefined {
  if (regions.length > 0) return regions.map(({ name }) => name.value);
  return fit.keep.value === "both" ? ["inside", "outside"] : undefined;
}

/** `paths` are the files that will be written, of which an .inp has needs of its own. */
export function specForSolver(given: Spec, paths: readonly string[], choices: OutputChoices = {}): Adjusted {
  const output = withChoices(given.output, choices);
  // A solver that takes any mesh leaves the spec's fingerprint as it is, so that choosing it starts no new solve.
  const profiles = profilesFor(output.solver?.value, paths).filter(({ oneOrder }) => oneOrder);
  const needs = {
    profiles,
    oneOrder: true,
    oneElementType: profiles.some(({ oneElementType }) => oneElementType),
    serendipity: profiles.some(({ serendipity }) => serendipity),
  };
  const { spec, findings } = withinProfiles(
    { ...given, output, needs: profiles.length > 0 ? needs : undefined },
    profiles,
    {
      dimension: given.dimension,
      cells: given.mesh?.kind === "grid" ? [given.mesh.element] : undefined,
      regions: certainRegions(given),
    },
  );
  return { spec, findings: [...findings, ...formatFindings(output, paths)] };
}
