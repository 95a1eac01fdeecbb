// A qubit's Bloch sphere, with |0⟩ at the top and |+⟩ towards the reader.
import { blochText } from "../numbers";
import type { BlochVector } from "../protocol";
import { element, shape } from "./dom";

type Point = [x: number, y: number, z: number];

const RADIUS = 40;
const [WIDTH, HEIGHT] = [116, 116];
// The eye is a little to the right of the x axis, and a little above the equator.
const [AZIMUTH, ELEVATION] = [0.45, 0.32];
// Each has its label at this many radii. The x axis is foreshortened.
const AXES: [direction: Point, label: string, distance: number][] = [
  [[0, 0, 1], "|0⟩", 1.28],
  [[0, 0, -1], "|1⟩", 1.3],
  [[1, 0, 0], "x", 1.5],
  [[0, 1, 0], "y", 1.32],
];

export function blochSphere({ qubit, x, y, z }: BlochVector): HTMLElement {
  const [tip, foot] = [project([x, y, z]), project([x, y, 0])];
  const text = blochText(x, y, z);
  const depth = RADIUS * Math.sin(ELEVATION);
  const halfEquator = (sweep: number) =>
    `M${-RADIUS},0 A${RADIUS},${depth} 0 0 ${sweep} ${RADIUS},0`;
  const drawing = shape(
    "svg",
    {
      viewBox: `${-WIDTH / 2} ${-HEIGHT / 2} ${WIDTH} ${HEIGHT}`,
      width: WIDTH,
      height: HEIGHT,
      role: "img",
      "aria-label": `Bloch sphere of ${qubit}: ${text}`,
    },
    shape("title", {}, `x = ${x.toFixed(3)}, y = ${y.toFixed(3)}, z = ${z.toFixed(3)}`),
    shape("circle", { class: "globe", r: RADIUS }),
    shape("path", { class: "faint", d: halfEquator(1) }),
    shape("path", { d: halfEquator(0) }),
    ...AXES.flatMap(([direction, label, distance]) => {
      const [across, down] = project(direction);
      return [
        shape("line", { x2: across, y2: down }),
        shape("text", { x: across * distance, y: down * distance }, label),
      ];
    }),
    // The way round by the equator's plane tells near from far.
    shape("polyline", { class: "shadow", points: [0, 0, ...foot, ...tip].join(" ") }),
    shape("line", { class: "vector", x2: tip[0], y2: tip[1] }),
    shape("circle", { class: "tip", cx: tip[0], cy: tip[1], r: 3.5 }),
  );
  const caption = element("figcaption", {}, element("code", {}, qubit), element("span", {}, text));
  return element("figure", { className: "bloch" }, drawing, caption);
}

function project([x, y, z]: Point): [across: number, down: number] {
  const across = y * Math.cos(AZIMUTH) - x * Math.sin(AZIMUTH);
  const near = x * Math.cos(AZIMUTH) + y * Math.sin(AZIMUTH);
  return [RADIUS * across, RADIUS * (near * Math.sin(ELEVATION) - z * Math.cos(ELEVATION))];
}
