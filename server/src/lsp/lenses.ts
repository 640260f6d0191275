import { type CodeLens, Range } from "vscode-languageserver-types";
import { counted, savingOf } from "../pipeline/wording";
import type { SolveStatus, Summary } from "../protocol";

/** The extension has these itself. For other editors the server runs all but the preview. */
export const COMMANDS = {
  solve: "rpmesh.solve",
  cancel: "rpmesh.cancel",
  export: "rpmesh.export",
  preview: "rpmesh.openPreview",
} as const;

function describe({ dofs, dofsUniform, highestOrder, seconds = 0, missed }: Summary): string {
  return [
    counted(dofs, "DOF"),
    savingOf(dofs, dofsUniform, highestOrder),
    `${seconds.toFixed(seconds < 0.095 ? 2 : 1)} s`,
    ...(missed ? ["misses the geometry"] : []),
  ].join(", ");
}

function statusLens(status: SolveStatus, hasPreview: boolean): [title: string, command: string] {
  switch (status.state) {
    case "idle":
      return ["Solve", COMMANDS.solve];
    case "solving":
      return ["Meshing… (cancel)", COMMANDS.cancel];
    case "done":
      return [describe(status.summary), hasPreview ? COMMANDS.preview : COMMANDS.solve];
    case "failed":
      return ["Not meshed (try again)", COMMANDS.solve];
    case "cancelled":
      return ["Cancelled (solve)", COMMANDS.solve];
    case "edited":
      return ["Out of date (solve)", COMMANDS.solve];
  }
}

/** Above the first line, and with the one whose text changes last, so that none moves under the mouse. */
export function lensesOf(uri: string, status: SolveStatus, hasPreview: boolean): CodeLens[] {
  const lenses = [
    ...(hasPreview ? [["Preview", COMMANDS.preview]] : []),
    ["Export", COMMANDS.export],
    statusLens(status, hasPreview),
  ];
  const range = Range.create(0, 0, 0, 0);
  return lenses.map(([title, command]) => ({ range, command: { title, command, arguments: [uri] } }));
}
