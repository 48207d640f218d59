import { Matrix, solve } from "ml-matrix";

// Plain extractors such as a lab might write. They share nothing with src/extract, and flag nothing.

/** Γ, and Tns − Ta by the paper's equation (4). */
function readings(
  { sParameters: { s11 }, matched },
  source,
  { keepLoss = false, mismatch = true, ownNoise = true },
) {
  const { re, im } = source.reflection.s11;
  return Array.from(source.noise.power, (tout: number, row) => {
    const [a, b] = [re[row], im[row]];
    const loop =
      (1 - a * s11.re[row] + b * s11.im[row]) ** 2 + (a * s11.im[row] + b * s11.re[row]) ** 2;
    const size = keepLoss ? Math.hypot(a, b) : 1;
    const thermal = ownNoise ? source.temperature * (1 - size ** 2) : 0;
    const y = (tout * (mismatch ? loop : 1)) / matched.gain[row] - matched.ta[row] - thermal;
    const phase = Math.atan2(b, a);
    return {
      y,
      phase,
      terms: [size ** 2, 2 * size * Math.cos(phase), -2 * size * Math.sin(phase)],
    };
  });
}

function leastSquares(equations) {
  const a = new Matrix(equations.map(({ terms }) => terms));
  const y = Matrix.columnVector(equations.map(({ y }) => y));
  return solve(a.transpose().mmul(a), a.transpose().mmul(y)).to1DArray();
}

function answerOf({ matched: { frequencies } }, wavesAt) {
  const rows = Array.from(frequencies, (_, row) => wavesAt(row));
  return {
    frequencies,
    values: {
      tb: Float64Array.from(rows, ([tb]) => tb),
      tc: Float64Array.from(rows, ([, re, im]) => Math.hypot(re, im)),
      phiC: Float64Array.from(rows, ([, re, im]) => Math.atan2(im, re)),
    },
  };
}

function rowsPerCycle(line) {
  const steps = line.slice(1).map(({ phase }, row) => line[row].phase - phase);
  const turned = steps.reduce((sum, step) => sum + Math.atan2(Math.sin(step), Math.cos(step)), 0);
  return Math.round((2 * Math.PI * line.length) / turned);
}

const around = (line, row, reach) => line.slice(Math.max(row - reach, 0), row + reach + 1);

/** Equation (5) at each frequency. */
export const pointwise =
  (options = {}) =>
  (measurement) => {
    const lines = measurement.sources.map((source) => readings(measurement, source, options));
    return answerOf(measurement, (row) => leastSquares(lines.map((line) => line[row])));
  };

/** Constant waves over one cycle of the first line. */
export const slidingWindow =
  (options = {}) =>
  (measurement) => {
    const line = readings(measurement, measurement.sources[0], options);
    const reach = Math.round(rowsPerCycle(line) / 2);
    return answerOf(measurement, (row) => leastSquares(around(line, row, reach)));
  };

/** Straight lines through the first line's raw peaks and troughs, and φc by least squares. */
export const peakJoining = () => (measurement) => {
  const line = readings(measurement, measurement.sources[0], {});
  const cycle = rowsPerCycle(line);
  const envelope = (sign) => {
    const isPeak = (row) =>
      around(line, row, Math.round(0.4 * cycle)).every(({ y }) => sign * y <= sign * line[row].y);
    const peaks = [...line.keys()].slice(1, -1).filter(isPeak);
    return (row) => {
      const next = Math.max(
        peaks.findIndex((peak, index) => peak >= row || index === peaks.length - 1),
        1,
      );
      const [from, to] = [peaks[next - 1], peaks[next]];
      return line[from].y + ((line[to].y - line[from].y) * (row - from)) / (to - from);
    };
  };
  const [upper, lower] = [envelope(1), envelope(-1)];
  return answerOf(measurement, (row) => {
    const [, re, im] = leastSquares(around(line, row, Math.round(cycle / 2)));
    const ratio = (upper(row) - lower(row)) / 4 / Math.hypot(re, im);
    return [(upper(row) + lower(row)) / 2, ratio * re, ratio * im];
  });
};

/** Chebyshev polynomials over the band, through every source, with the loss kept. */
export const polynomialFit =
  (options = {}) =>
  (measurement) => {
    const order = 12;
    const last = measurement.matched.frequencies.length - 1;
    const basis = (row) =>
      Array.from({ length: order }, (_, k) => Math.cos(k * Math.acos((2 * row) / last - 1)));
    const weights = leastSquares(
      measurement.sources.flatMap((source) =>
        readings(measurement, source, { keepLoss: true, ...options }).map(({ y, terms }, row) => {
          const values = basis(row);
          return { y, terms: terms.flatMap((term) => values.map((value) => term * value)) };
        }),
      ),
    );
    return answerOf(measurement, (row) => {
      const values = basis(row);
      return [0, 1, 2].map((wave) =>
        values.reduce((sum, value, k) => sum + value * weights[wave * order + k], 0),
      );
    });
  };
