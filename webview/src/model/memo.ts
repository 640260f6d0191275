export function sameInputs(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((input, i) => input === b[i]);
}

/** A function that works again only when its arguments have changed since the last call. */
export function memo<Inputs extends unknown[], Value>(
  make: (...inputs: Inputs) => Value,
): (...inputs: Inputs) => Value {
  let last: { inputs: Inputs; value: Value } | undefined;
  return (...inputs) => {
    if (!last || !sameInputs(last.inputs, inputs)) last = { inputs, value: make(...inputs) };
    return last.value;
  };
}

/** A function that gives back its last answer when it is given the same flags again. */
export function steady(): (flags: Uint8Array) => Uint8Array {
  let last: Uint8Array | undefined;
  return (flags) => (last = last && sameFlags(last, flags) ? last : flags);
}

function sameFlags(a: Uint8Array, b: Uint8Array): boolean {
  if (a === b || a.length !== b.length) return a === b;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
