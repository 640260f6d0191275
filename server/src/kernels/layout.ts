/**
 * The records that TypeScript and the kernels share are given as offsets in 4-byte words, in this file and the other
 * layouts. Both compilers read them.
 */

/** At address 0. */
export const enum Control {
  /** The chunks still to be claimed: the first in the low half, the end in the high half. */
  Ticket = 0,
  Finished = 16,
  Sleepers = 32,
  /** Sleeping helpers wait for this to change. */
  Bell,
  Dismissed,
  Scratch,
  ScratchBytes,
  Operation,
  Count,
  Grain,
  Scalar,
  Arguments,
  /** One f64 for each chunk. */
  Sums = 64,
  MaxChunks = 1024,
  Words = 2176,
}

/** Each is shared out over a range of batches, nodes, rows, elements, facets or lines. The kernel of the same name gives its arguments. */
export const enum Operation {
  CaptureTargets,
  Measure,
  Linearise,
  Prove,
  ApplyHessian,
  Frames,
  StartResidual,
  FinishStep,
  SumVectors,
  SumBlocks,
  Extend,
  Restrict,
  Advance,
  Dot,
  Multiply,
  Rescale,
  TetQualities,
  TetVolumes,
  TetProofs,
  SampleJacobians,
  SampleFacets,
  FindHulls,
  PartHulls,
  PrintIntegers,
  PrintReals,
}
