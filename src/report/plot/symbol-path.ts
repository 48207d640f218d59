import type { Shape } from "./types.js";

const POLYGONS: Readonly<Record<Exclude<Shape, "circle">, string>> = {
  square: "-.9,-.9 .9,-.9 .9,.9 -.9,.9",
  triangle: "0,-1.2 1.2,.9 -1.2,.9",
  diamond: "0,-1.2 1.2,0 0,1.2 -1.2,0",
  cross: "-1,-.7 -.7,-1 0,-.3 .7,-1 1,-.7 .3,0 1,.7 .7,1 0,.3 -.7,1 -1,.7 -.3,0",
};

/** A filled SVG path round the origin, `radius` from its middle to its side. */
export function symbolPath(shape: Shape, radius = 1): string {
  if (shape === "circle") {
    const arc = `A${radius},${radius} 0 1 1`;
    return `M${radius},0${arc} ${-radius},0${arc} ${radius},0Z`;
  }
  const corners = POLYGONS[shape].replace(/[-.\d]+/g, (value) => `${Number(value) * radius}`);
  return `M${corners.replaceAll(" ", "L")}Z`;
}
