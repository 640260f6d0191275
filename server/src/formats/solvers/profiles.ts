/** What each solver takes, as its own reader has it. Plain data that loads no reader or writer. */
import { InputError } from "../../geometry/source";
import type { MshVersion } from "../gmsh/output";

export type SolverName = "mfem" | "dolfinx" | "calculix" | "abaqus" | "pyfr" | "openfoam";

/** What a reader asks of the groups, beyond distinct names. */
export interface GroupRules {
  /** It knows a group by its tag alone, whatever the dimension. */
  readonly uniqueTags?: boolean;
  /** Names must be ASCII words, and differ in more than case. */
  readonly words?: boolean;
  /** Names, in lower case, that mean something else to it. */
  readonly reserved?: readonly string[];
  /** The name of the one region that it takes. It then has no use for faces within the mesh. */
  readonly soleRegion?: string;
  /** It joins the face groups `periodic_NAME_l` and `periodic_NAME_r`, and refuses other names that start so. */
  readonly periodicNames?: boolean;
}

export interface SolverProfile {
  readonly title: string;
  /** For the editor's help and the reference. */
  readonly summary: string;
  /** The formats that it reads, the best first. */
  readonly extensions: readonly string[];
  /** It reads 3D meshes only. */
  readonly solidOnly?: boolean;
  readonly maxOrder: number;
  /** By the cell's name, where it is lower. 0 is a cell that it does not read. */
  readonly maxOrderOf?: Readonly<Record<string, number>>;
  /** It takes every element at the mesh's highest order, so that `dofs_written` is what it costs. */
  readonly oneOrder: boolean;
  readonly oneElementType?: boolean;
  /** Its quads, hexes and prisms have nodes on their edges alone. */
  readonly serendipity?: boolean;
  /** The one version of a .msh that it reads. */
  readonly mshVersion?: MshVersion;
  /** It reads no binary .msh. */
  readonly mshTextOnly?: boolean;
  /** Its .mesh names the groups by attribute sets. */
  readonly attributeSets?: boolean;
  readonly groups: GroupRules;
}

/** What any .inp can hold. */
export const INPUT_DECK: SolverProfile = {
  title: "An .inp file",
  summary: "An .inp of order 2 at most, with 8-node quads, 15-node prisms and 20-node hexes.",
  extensions: [".inp"],
  maxOrder: 2,
  oneOrder: true,
  serendipity: true,
  groups: { words: true, reserved: ["nall", "eall"] },
};

export const SOLVERS: Readonly<Record<SolverName, SolverProfile>> = {
  mfem: {
    title: "MFEM",
    summary: "Any order, as a .mesh with named attribute sets or a .msh 2.2.",
    extensions: [".mesh", ".msh"],
    maxOrder: Infinity,
    oneOrder: false,
    // Up to version 4.9 it reads any .msh as 2.2.
    mshVersion: 2.2,
    attributeSets: true,
    groups: {},
  },
  dolfinx: {
    title: "DOLFINx",
    summary: "A .msh of one element type, of order 3 at most and 2 for hexes.",
    extensions: [".msh"],
    maxOrder: 3,
    maxOrderOf: { hex: 2, prism: 0 },
    oneOrder: true,
    oneElementType: true,
    groups: {},
  },
  calculix: { ...INPUT_DECK, title: "CalculiX" },
  abaqus: { ...INPUT_DECK, title: "Abaqus" },
  pyfr: {
    title: "PyFR",
    summary: "A .msh of order 4 at most, with one region named fluid.",
    extensions: [".msh"],
    maxOrder: 4,
    oneOrder: true,
    // In a 4.1 file it stumbles over a group that has no nodes of its own.
    mshVersion: 2.2,
    mshTextOnly: true,
    groups: { uniqueTags: true, words: true, soleRegion: "fluid", periodicNames: true },
  },
  openfoam: {
    title: "OpenFOAM",
    summary: "A 3D .msh 2.2 of order 1, for gmshToFoam.",
    extensions: [".msh"],
    solidOnly: true,
    maxOrder: 1,
    oneOrder: true,
    mshVersion: 2.2,
    mshTextOnly: true,
    groups: { uniqueTags: true, words: true },
  },
};

export const SOLVER_NAMES = Object.keys(SOLVERS) as SolverName[];

/** For a name that no checker has seen. */
export function solverNamed(name: string | undefined): SolverName | undefined {
  if (name === undefined || Object.hasOwn(SOLVERS, name)) return name as SolverName | undefined;
  throw new InputError("unknown-choice", `There is no solver "${name}". The solvers are ${SOLVER_NAMES.join(", ")}.`);
}
