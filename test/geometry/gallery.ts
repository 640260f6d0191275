/** Every primitive and operation, as spec text. All fit in the cube of `REACH`, or are unbounded. */

const ELL = "polygon([[-1, -1], [1, -1], [1, 0], [0.2, 0.1], [0, 1], [-1, 1]])";
const star = (points) =>
  `polygon([${Array.from({ length: points }, (_, i) => {
    const [radius, angle] = [i % 2 ? 1.3 : 0.9, (-2 * Math.PI * i) / points];
    return `[${radius * Math.cos(angle)}, ${radius * Math.sin(angle)}]`;
  })}])`;
const CUBE = "box([-1, -0.8, -0.6], [1, 0.7, 0.5])";
const CONE = "cone([-0.6, -0.5, -0.7], [0.5, 0.4, 0.8], 0.8, 0)";
const BEAN = "spline([[1.4, 0], [0.8, 1], [0, 0.4], [-0.9, 1.1], [-1.4, -0.2], [0, -1]])";
const WING = 'translate(airfoil("naca4418", 3), [-1.5, 0])';
/** Lines, a convex and a concave arc, a spline and a formula, with tangent joints and both kinds of corner. */
const KEY = `outline([[-1, -1], [0.5, -1], arc([1, -0.5], [0.5, 0]), arc([0.3, 0.3], [0.6, 0.7]), smooth([[0.4, 1.2], [0, 1.3], [-0.5, 1]]),
  curve([-1 - 0.3 * sin(2 * t)^2, cos(t)], 0, pi)])`;
const VASE = "outline([[0, -1], [0.7, -1], smooth([[1.1, -0.3], [0.6, 0.4], [0.5, 0.9], [-0.2, 1.4]]), [-0.4, 0]])";
const CYCLOID =
  "outline([curve([t - sin(t) - pi, 1 - cos(t)] / 2, 0, 2 * pi), [pi / 2, -0.3], arc([0, -1.2], [-pi / 2, -0.3])])";
const COIL = "[[cos(i), sin(i), 0.15 * i - 0.8] for i in range(11)]";
const HORN = "tube([[-1.5, 0, 0], [-0.5, 0.5, 0.2], [0.5, 0.3, -0.2], [1.2, -0.4, 0]], [0.2, 0.3, 0.45, 0.5])";
const SLAB = "box([-1.5, -1.2, -1], [1.5, 1.2, -0.3])";

/** σ is the true signed distance. */
export const DISTANCES = [
  "circle([0.2, -0.1], 0.9)",
  "sphere([0.2, -0.1, 0.3], 0.9)",
  "ellipse([0.1, 0.2], [1.5, 0.4])",
  "ellipsoid([0.1, 0.2, 0], [0.7, 1.5, 0.5])",
  "ellipsoid(radii = [0.7, 1.5, 0.7])",
  "rectangle([-1, -0.5], [1.2, 0.7])",
  "rectangle([-1, -0.5], [1.2, 0.7], 0.3)",
  "rectangle([-1, -0.5], [1, 0.5], 0.5)",
  CUBE,
  "box([-1, -0.8, -0.6], [1, 0.7, 0.5], 0.3)",
  "box([-1, -0.5, -0.5], [1, 0.5, 0.5], 0.5)",
  "halfplane([0.1, 0.2], [3, -4])",
  "halfspace([0.1, 0.2, 0], [1, 2, -2])",
  ELL,
  star(40),
  "trapezium([-1, -0.5], [1, 0.4], 0.5, 1.2)",
  "trapezium([-1, -0.5], [1, 0.4], 1.2, 0)",
  "parabola([-0.5, 0.1], [2, 1], 1.5)",
  "cylinder([-0.5, -0.5, -0.5], [0.6, 0.4, 0.7], 0.6)",
  "cone([0, 0, 1], [0, 0.2, -1], 0.4, 1)",
  CONE,
  "torus([0.1, 0, 0], 1.1, 0.4, [1, 2, 3])",
  `extrude(${ELL}, -0.5, 0.8)`,
  "extrude(ellipse(radii = [1.2, 0.7]), -0.5, 0.8)",
  "revolve(rectangle([0, -1], [1, 0.5]))",
  "revolve(rectangle([0.4, -1], [1.3, 0.5], 0.2))",
  `revolve(${ELL})`,
  "revolve(polygon([[0, -0.4], [1, -1], [1.2, 1], [0, 0.5]]))",
  "revolve(rotate(rectangle([-1, -1], [0.5, 0]), 90deg))",
  "revolve(ellipse(radii = [1.2, 0.7]))",
  `scale(rotate(${CUBE}, 0.7, [0.1, 0, 0], [1, 1, 0]), 1.2)`,
  `mirror(translate(${ELL}, [0.2, 0.1]), [0.1, 0], [1, 2])`,
  `complement(${CONE})`,
  `offset(${CUBE}, 0.3)`,
  `offset(${CONE}, 0.3)`,
  "offset(trapezium([-1, -0.5], [1, 0.4], 1.2, 0), 0.3)",
  "ring(circle([1.2, 0], 0.2), 12)",
  BEAN,
  "spline([[1.4, 0], [0.8, 1], [0, 0.4], [-0.9, 1.1], [-1.4, -0.2], [0, -1]], corners = [2])",
  "spline([[1, -1], [1, 1], [0, 0.6], [-1, 1], [-1.4, 0], [-1, -1]], corners = [0, 1, 5])",
  WING,
  KEY,
  CYCLOID,
  "outline([curve([1.5 * cos(t), 0.6 * sin(t)], 2 * pi, 0)])",
  "outline([curve([t, sqrt(1 - t^2)], -1, 1), curve([cos(t), -0.5 * sin(t)^3], 0, pi)])",
  "outline([[-1, -1], [1, -1], [1, 1], arc([0, 0], [-1, 1])])",
  "outline([[1, -1], arc([1 - sqrt(2), 1 - sqrt(2)], [-1, 1]), [-1, -1]])",
  `extrude(${KEY}, -0.5, 0.8)`,
  `revolve(${VASE})`,
  `revolve(translate(scale(${BEAN}, 0.4), [1, 0]))`,
  `offset(${WING}, 0.2)`,
];

export const FORMULAS = [
  "x^4 + y^4 - 1",
  "x^2 - 1.5*x*y + y*y - 0.7",
  "sin(2*x) * cos(2*y) + sin(2*y) * cos(2*z) + sin(2*z) * cos(2*x)",
  "exp(x*y/2) - log(3 + x) + tanh(y) - atan(x - y)",
  "asin(x/9) + acos(y/9) - tan(x*y/70) - 1.5",
  "hypot(x, y) - 1 - 0.2 * cos(5 * atan2(y, x))",
  "sqrt(x^2 + y^2 + z^2) - 1",
  "(9 + x)^(y/3) + 2^x - (9 + y)^0.3 - (x^2 + 1)^-2",
  "y - x^3 / (1 + x^2)",
  "abs(x)^2.5 + abs(y)^3 - 1",
  "abs(x) + abs(y) + abs(z) - 1.4",
  "max(x^2 + y^2 - 2, -min(x - 0.3, y^3 - x))",
  "abs(hypot(x, y) - 1) - 0.3",
  "(abs(x) - 0.5)^2 + y^2 - 1",
  "hypot(max(abs(x) - 1, 0), max(abs(y) - 0.5, 0)) + min(max(abs(x) - 1, abs(y) - 0.5), 0)",
  "sqrt(max(abs(x) - 1, 0)^2 + max(abs(y) - 0.5, 0)^2) - 0.3",
].map((formula) => `implicit(${formula})`);

export const COMBINATIONS = [
  `(${CUBE} & sphere(radius = 1.1)) - cylinder([0, 0, -1], [0, 0, 1], 0.3)`,
  `${ELL} | circle([0.7, 0.7], 0.6) | rectangle([1, -1], [1.5, -0.4])`,
  "rectangle([-1.8, -1.8], [1.8, 1.8]) - repeat(repeat(circle([-1.5, -1.5], 0.2), 6, [0.6, 0]), 6, [0, 0.6])",
  `ring(scale(translate(${CUBE}, [4, 0, 0]), [0.3, 0.2, 0.9]), 10, [0, 0, 0], [0, 1, 4])`,
  `scale(rotate(${ELL}, 0.4), [1.3, 0.6], [0.1, 0.1])`,
  "union(circle([-0.5, 0], 0.7), circle([0.6, 0.1], 0.6), blend = 0.4)",
  "union(rectangle([-1, -1], [1, 0]), rectangle([-0.2, -0.5], [0.3, 1]) - circle([0.3, 0.2], 0.15), blend = 0.4)",
  "union(circle([-1, 0], 0.5), circle([0, 0.3], 0.5), circle([1, 0], 0.5), circle([0, -0.8], 0.4), blend = 0.3)",
  "union(halfplane([0, 0], [0, 1]), halfplane([0, 0], [1, 0.2]), blend = 0.5)",
  `intersection(${CUBE}, sphere(radius = 1.1), blend = 0.2)`,
  `difference(${CUBE}, sphere([1, 0, 0.5], 0.7), ${CONE}, blend = 0.2)`,
  `offset(${ELL}, 0.3)`,
  `offset(${ELL}, -0.2)`,
  `offset(${star(12)}, 0.4)`,
  "offset(rectangle([-1, -1], [1, 1], 0.3), -0.4)",
  "offset(rectangle([-1, -1], [1, 1]) - rectangle([0, 0], [2, 2]), -0.2)",
  `offset(extrude(${ELL}, -0.5, 0.5), 0.3)`,
  `offset(extrude(${ELL}, -0.8, 0.8), -0.2)`,
  "offset(extrude(rectangle([-1, -1], [1, 1], 0.2) - rectangle([-0.5, -0.5], [0.5, 2], 0.1), -0.5, 0.5), 0.25)",
  `offset(extrude(offset(${ELL}, -0.1) | circle([1, 1], 0.4), -0.5, 0.5), 0.25)`,
  "offset(revolve(polygon([[0, -0.4], [1, -1], [1.2, 1], [0, 0.5]])), 0.2)",
  "offset(revolve(polygon([[0, -1.2], [1, -0.6], [0.6, 0], [1.2, 1], [0, 0.7]])), -0.2)",
  "offset(union(circle([-0.5, 0], 0.7), rectangle([0, -0.3], [1.3, 0.3]), blend = 0.3), 0.2)",
  "offset(implicit(x^2 + 2*y^2 - 1), 0.5)",
  "revolve(circle(radius = 1.2) & halfplane([0, 0], [-1, 0]) & halfplane([0, 0.5], [0.3, 1]))",
  "revolve(implicit(max(-x, x^2 + y^4 - 1)))",
  "revolve(union(rectangle([0, -1], [1.2, -0.4]), rectangle([0, -1], [0.4, 1]), blend = 0.3))",
  "parabola([-1, 0], [1, 0], 1) & halfplane([1, 0], [1, 0.3])",
  `tube(${COIL}, 0.35)`,
  `offset(tube(${COIL}, 0.25), 0.1)`,
  HORN,
  `offset(${HORN}, 0.15)`,
  `offset(${HORN}, -0.1)`,
  "tube([[1.2 * cos(i * pi / 4), sin(i * pi / 4), 0.2 * cos(i * pi / 2)] for i in range(9)], 0.4)",
  "tube([[cos(i * 0.6), sin(i * 0.6), 0] for i in range(11)], 0.4)",
  "union(circle([-0.5, 0], 0.7), ellipse([0.6, 0.1], [0.8, 0.5]), fillet = 0.4)",
  "union(rectangle([-1, -1], [1, 0]), rectangle([-1, -1], [0, 1], 0.2), implicit((x - 0.7)^2 + 2 * y^2 - 0.05), fillet = 0.1)",
  `difference(${BEAN}, circle([1.4, 0], 0.5), translate(${ELL}, [-1.5, -1.2]), fillet = 0.1)`,
  `union(${SLAB}, cylinder([0, 0, -1], [0, 0, 1], 0.5), fillet = 0.4)`,
  `union(${SLAB}, box([-0.3, -1.2, -1], [0.3, 0.5, 1]), fillet = 0.4)`,
  `union(${SLAB}, cylinder([-0.3, 0, -0.7], [0.4, 0.2, 1], 0.4), fillet = 0.3)`,
  `union(${SLAB}, box([-0.6, -0.5, -0.9], [0.6, 0.5, 1], 0.2), fillet = 0.3)`,
  "union(cylinder([-1.5, 0, 0], [1.5, 0, 0], 0.8), cylinder([0, 0, 0], [0, 0, 1.6], 0.5), fillet = 0.3)",
  `difference(${CUBE}, cylinder([1, 0, -1], [1, 0, 1], 0.4), fillet = 0.15)`,
  "intersection(sphere([-0.4, 0, 0], 1.2), ellipsoid([0.4, 0, 0], [1.2, 1, 1.3]), fillet = 0.3)",
  "revolve(union(rectangle([0, -1], [1.2, -0.4]), rectangle([0, -1], [0.4, 1]), fillet = 0.3))",
  `offset(${BEAN}, 0.5)`,
  `offset(${BEAN}, -0.45)`,
  `offset(${KEY}, 0.25)`,
  `offset(${KEY}, -0.2)`,
  `offset(${WING}, -0.12)`,
  `offset(${CYCLOID}, -0.2)`,
  `offset(revolve(${VASE}), 0.2)`,
  `offset(extrude(${BEAN}, -0.5, 0.5), 0.2)`,
  `scale(rotate(${KEY}, 0.4), [1.3, 0.6]) - ${WING}`,
  `union(${WING}, circle([0, 0.5], 0.4), blend = 0.2)`,
];

export const GALLERY = [...DISTANCES, ...FORMULAS, ...COMBINATIONS];

/** A random tree. Its numbers come from a coarse set, so that faces often coincide. */
export function randomShape(random, dimension, depth) {
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const vector = (component) => `[${Array.from({ length: dimension }, component)}]`;
  const place = () => vector(() => pick(-0.5, -0.25, 0, 0.25, 0.5));
  const heading = () => vector(() => pick(-1, 0.5, 1, 2));
  const size = () => pick(0.5, 0.75, 1);
  const corners = () => `${vector(() => -size())}, ${vector(size)}, ${pick(0, 0, 0.25)}`;
  const child = (d = dimension) => randomShape(random, d, depth - 1);
  const flat = [
    () => `circle(${place()}, ${size()})`,
    () => `ellipse(${place()}, ${vector(size)})`,
    () => `rectangle(${corners()})`,
    () => `halfplane(${place()}, ${heading()})`,
    () => `parabola(${place()}, ${heading()}, ${size()})`,
    () => `trapezium(${vector(() => -size())}, ${vector(size)}, ${size()}, ${pick(0, 1)})`,
    () => pick(ELL, star(8), "implicit(abs(x) + y^2 - 1)", "implicit(x^2 + y^2 - 1)"),
  ];
  const solid = [
    () => `sphere(${place()}, ${size()})`,
    () => `ellipsoid(${place()}, ${vector(size)})`,
    () => `box(${corners()})`,
    () => `halfspace(${place()}, ${heading()})`,
    () => `cone(${vector(() => -size())}, ${vector(size)}, ${size()}, ${pick(0, 0.5)})`,
    () => `torus(${place()}, 1, 0.4, ${heading()})`,
    () => `extrude(${child(2)}, ${-size()}, ${size()})`,
    () => `revolve(${child(2)})`,
  ];
  const operations = [
    () => `(${child()} ${pick("|", "&", "-")} ${child()})`,
    () => `(${child()} ${pick("|", "-")} ${child()})`,
    () => `${pick("union", "intersection", "difference")}(${child()}, ${child()}, blend = 0.3)`,
    () => `offset(${child()}, ${pick(-0.13, 0.21)})`,
    () => `translate(${child()}, ${place()})`,
    () => `rotate(${child()}, ${pick("90deg", 0.4)}, ${place()})`,
    () => `scale(${child()}, ${pick(0.8, vector(size))}, ${place()})`,
    () => `mirror(${child()}, ${place()}, ${heading()})`,
    () => pick(`complement(${child()})`, `ring(${child()}, 3)`, `repeat(${child()}, 2, ${heading()})`),
  ];
  return pick(...(depth > 0 && random() < 0.85 ? operations : dimension === 2 ? flat : solid))();
}
