/** Tells from its two ends what a file holds that an output would replace. Loads no reader or writer. */

/** The first and last lines of our own .inp files. */
export const DECK_START = "** A mesh from rpmesh, for a deck to *INCLUDE";
export const DECK_END = "** End of the mesh";

/** So many bytes of each end are enough. */
export const SIGNATURE_BYTES = 4096;

interface Signature {
  readonly start: RegExp;
  readonly end?: RegExp;
  /** Whether files of this ending are often people's own work, so that the pattern matches only what we write. */
  readonly shared?: boolean;
}

const literally = (text: string): string => text.replaceAll("*", "\\*");

const SIGNATURES: Readonly<Record<string, Signature>> = {
  ".msh": { start: /^\s*\$(MeshFormat|Comments)/ },
  ".mesh": { start: /^\s*MFEM\s/ },
  ".gf": { start: /^\s*(MFEM\s+)?FiniteElementSpace/ },
  ".vtu": { start: /<VTKFile\s/ },
  ".inp": { start: RegExp(`^${literally(DECK_START)}`), end: RegExp(`${literally(DECK_END)}\\s*$`), shared: true },
  ".svg": { start: /fill="#fff"\/>\s*<g id="order-\d+"/, shared: true },
  ".html": { start: /default-src 'none'.*<script type="application\/json" id="scene">/s, shared: true },
};

export function hasSignature(extension: string): boolean {
  return extension in SIGNATURES;
}

/** Whether a file of this ending may well be a deck, a drawing or a page of the user's own. */
export function isSharedEnding(extension: string): boolean {
  return SIGNATURES[extension]?.shared === true;
}

/** Whether a file that starts and ends so is such a one as we write under this ending. */
export function looksLikeOutput(extension: string, first: string, last: string): boolean {
  const signature = SIGNATURES[extension];
  return signature !== undefined && signature.start.test(first) && signature.end?.test(last) !== false;
}
