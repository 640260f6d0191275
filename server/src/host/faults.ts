import { type Finding, InputError } from "../geometry/source";
import { NoRoom } from "../kernels/engine";

const OUT_OF_MEMORY =
  /out of memory|allocation failed|(could not|cannot|unable to) (allocate|grow)|maximum (memory )?size exceeded|string longer than|invalid string length/i;

/** Whatever was thrown, as an error for the user. */
export function findingOf(error: unknown): Finding {
  if (error instanceof InputError) {
    return { severity: "error", code: error.code, message: error.message, span: error.span };
  }
  if (error instanceof NoRoom) return { severity: "error", code: error.code, message: error.message };
  const { message = String(error), code, stack } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (code === "ERR_WORKER_OUT_OF_MEMORY" || OUT_OF_MEMORY.test(message)) {
    return {
      severity: "error",
      code: "out-of-memory",
      message: "There is not enough memory. Try a coarser mesh, a lower p_max, a larger tolerance or a smaller file.",
    };
  }
  const detail = process.env.RPMESH_DEBUG ? `\n${stack}` : " Set RPMESH_DEBUG=1 to see where it arose.";
  return {
    severity: "error",
    code: "internal-error",
    message: `A fault in rpmesh itself stopped the work (${message}).${detail}`,
  };
}

export function errorOf({ code, message, span }: Finding): InputError {
  return new InputError(code, message, span);
}
