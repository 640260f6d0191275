import type { Finding } from "../geometry/source";
import { analyse } from "./checker/analysis";
import type { ReadFile } from "./checker/files";
import type { Overrides } from "./checker/overrides";
import { findingsOf } from "./problems";
import type { Spec } from "./spec";

export interface CheckOptions {
  /** For some of the `let`s, by name, the text of another value. */
  readonly overrides?: Overrides;
  /** For the files of `table` and `airfoil`, which are needed to check the rest. */
  readonly readFile?: ReadFile;
}

export interface Checked {
  /** Present where no finding is an error. */
  readonly spec?: Spec;
  /** In the order of the text. */
  readonly findings: Finding[];
}

/** Turns text into a Spec. It never throws for bad input. */
export function checkSpec(text: string, { overrides, readFile }: CheckOptions = {}): Checked {
  const { spec, problems } = analyse(text, overrides, readFile);
  return { spec, findings: findingsOf(problems) };
}
