import type { ParameterInformation, SignatureHelp } from "vscode-languageserver-types";
import { parameterHelp, parameterText, signatureText } from "../builtins/describe";
import type { Analysis } from "../checker/analysis";
import { activeParameter, cursorAt, freeKeys } from "./cursor";
import { markdown } from "./hover";

export function signatureHelp(analysis: Analysis, offset: number): SignatureHelp | undefined {
  const { tokens } = analysis;
  const frame = cursorAt(analysis, offset).frames.findLast(({ kind }) => kind === "call");
  if (!frame?.signature) return undefined;
  const { signature } = frame;
  const entries = Object.entries(signature.parameters);
  let start = signature.name.length + "(".length;
  const parameters = entries.map(([name, parameter]): ParameterInformation => {
    const end = start + parameterText(name, parameter).length;
    const label: [number, number] = [start, end];
    start = end + ", ".length;
    return { label, documentation: markdown(parameterHelp(parameter)) };
  });
  const upcoming = frame.named && frame.key === undefined ? freeKeys(frame, tokens).at(0) : undefined;
  const active = entries.findIndex(([name]) => name === (activeParameter(frame)?.[0] ?? upcoming));
  return {
    signatures: [{ label: signatureText(signature), documentation: markdown(signature.doc), parameters }],
    activeSignature: 0,
    // An index past the end marks none.
    activeParameter: active < 0 ? entries.length : active,
  };
}
