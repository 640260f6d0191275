/** The questions of an export: for which solver or in which format, and where to. */
import * as vscode from "vscode";
import { SOLVER_NAMES, SOLVERS, type SolverName } from "../../../server/src/formats/solvers/profiles";
import { fileName } from "../specs";
import { suggestedPlace } from "./places";

export interface Choice {
  readonly target: vscode.Uri;
  readonly solver?: SolverName;
}

interface Offer extends vscode.QuickPickItem {
  /** Without their dots, the usual one first. */
  readonly extensions: string[];
  readonly solver?: SolverName;
}

function offer(label: string, endings: readonly string[], detail: string, solver?: SolverName): Offer {
  return {
    label,
    description: endings.join(", "),
    detail,
    extensions: endings.map((ending) => ending.slice(1)),
    solver,
  };
}

function heading(label: string): Offer {
  return { label, kind: vscode.QuickPickItemKind.Separator, extensions: [] };
}

const OFFERS = [
  heading("solvers"),
  ...SOLVER_NAMES.map((name) => offer(SOLVERS[name].title, SOLVERS[name].extensions, SOLVERS[name].summary, name)),
  heading("formats"),
  offer("Gmsh", [".msh"], "For Gmsh and other solvers that read its files, with named groups."),
  offer("GLVis", [".mesh"], "For any version of GLVis or MFEM, with the orders in a .gf file beside it."),
  offer("VTK", [".vtu"], "For ParaView, each element at its own order."),
  offer("SVG", [".svg"], "A drawing of a 2D mesh."),
  offer("Web page", [".html"], "The preview as one file that works offline."),
];

export async function chooseExport(source: vscode.Uri): Promise<Choice | undefined> {
  const chosen = await vscode.window.showQuickPick(OFFERS, {
    title: `Export ${fileName(source)}`,
    placeHolder: "Choose your solver, or a format",
    matchOnDescription: true,
  });
  if (!chosen) return undefined;
  const { label, extensions, solver } = chosen;
  const target = await vscode.window.showSaveDialog({
    title: `Export ${solver ? "for" : "as"} ${label}`,
    saveLabel: "Export",
    defaultUri: suggestedPlace(source, extensions[0]),
    filters: { [label]: extensions },
  });
  return target && { target, solver };
}
