/** A bare angle is in radians, and one that was meant in degrees gives a wrong shape with no other sign. */
import { replaceWith } from "../problems";
import { shown } from "../wording";
import type { Type } from "./model";

/** Radians beyond half a turn come from pi or deg, and so are never a whole number or a half. */
export const isRoundAngle = (value: number): boolean => Math.abs(value) > Math.PI && Number.isInteger(2 * value);

/** `suspect` gets each number that is given, and whether its text always has that value. */
export function warningOfDegrees<T>(type: Type<T>, suspect: (value: number, isFixed: boolean) => boolean): Type<T> {
  return {
    ...type,
    convert(argument, site) {
      const { value, expression } = argument;
      const isLiteral = (expression.kind === "minus" ? expression.inner : expression).kind === "number";
      if (value.type === "number" && suspect(value.value, isLiteral || !site.checker?.problems.repetition)) {
        const [radians, degrees] = [shown(value.value), Number(((value.value * 180) / Math.PI).toPrecision(4))];
        const advice = isLiteral ? `write ${radians}deg` : "multiply it by 1deg";
        const message = `This angle is ${radians} radians, which is ${shown(degrees)} degrees. For ${radians} degrees, ${advice}.`;
        site.checker?.problems.warning(
          "bare-angle",
          message,
          expression.span,
          isLiteral ? replaceWith(expression.span, `${radians}deg`) : undefined,
        );
      }
      return type.convert(argument, site);
    },
  };
}
