import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { splineBasis } from "../../src/numeric/b-spline.js";
import { linspace } from "../../src/numeric/linspace.js";
import {
  gradientOf,
  inBlocks,
  informationOf,
  layoutOf,
} from "../../src/numeric/normal-equations.js";
import { entryIndex } from "../../src/numeric/skyline.js";

const band = { start: 1, stop: 2 };
const frequencies = linspace(1, 2, 2003);
const layout = layoutOf(band, [7, 3, 3, 3, 3], [0, 2, 0]);
const wave = (rate) => frequencies.map((f) => Math.cos(rate * f));
const columns = layout.spans.map((_, unknown) => ({ unknown, values: wave(3 + unknown) }));
const equations = { frequencies, residuals: wave(2), columns };
const weights = frequencies.map((f, at) => (at > 500 && at < 530 ? 0 : f));

function denseJacobian() {
  const jacobian = Matrix.zeros(frequencies.length, layout.first.length);
  for (const { unknown, values } of columns) {
    const [spans, indices] = [layout.spans[unknown], layout.indices[unknown]];
    const basis = splineBasis(frequencies, band, spans || 1);
    values.forEach((value, at) => {
      const span = basis.starts.findLastIndex((start) => start <= at);
      const own = spans ? basis.values.map((spline) => spline[at]) : [1];
      for (const [j, spline] of own.entries()) jacobian.set(at, indices[span + j], value * spline);
    });
  }
  return jacobian;
}

const blocks = inBlocks(equations, weights, 4);

it.each([
  ["readings", equations, weights, 9],
  ["means of blocks", blocks.equations, blocks.weights, 1],
])("the normal equations of %s are those of the dense Jacobian", (_, own, ownWeights, digits) => {
  const jacobian = denseJacobian();
  const weighted = jacobian.transpose().mulRowVector([...weights]);
  const [information, wanted] = [
    informationOf(layout, [own], [ownWeights]),
    weighted.mmul(jacobian),
  ];
  for (const [row, first] of layout.first.entries()) {
    for (let column = 0; column <= row; column++) {
      const found = column < first ? 0 : information.values[entryIndex(information, row, column)];
      expect(found).toBeCloseTo(wanted.get(row, column), digits);
    }
  }
  const gradient = weighted.mmul(Matrix.columnVector([...equations.residuals])).to1DArray();
  expect([...gradientOf(layout, [own], [ownWeights])]).toEqual(
    gradient.map((value) => expect.closeTo(value, digits)),
  );
});
