const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface Peak {
  readonly frequency: number;
  readonly gain: number;
}

/**
 * The top of each peak that the samples show, by golden section. A blind frequency is far narrower
 * than any grid, so the samples alone would pass it for a mild peak.
 */
export function* peaksBetween(
  frequencies: Float64Array,
  gains: Float64Array,
  gainAt: (frequency: number) => number,
  sections: number,
): Generator<Peak> {
  const last = gains.length - 1;
  for (let index = 0; index <= last; index++) {
    const [below, above] = [Math.max(index - 1, 0), Math.min(index + 1, last)];
    if (gains[index] < gains[above] || (index > 0 && gains[index] <= gains[below])) continue;
    const peak = climb(frequencies[below], frequencies[above], gainAt, sections);
    if (peak.gain > gains[index]) yield peak;
  }
}

function climb(
  start: number,
  stop: number,
  gainAt: (frequency: number) => number,
  sections: number,
): Peak {
  // The best point so far lies nearer to `near`, which may be either end.
  let far = start;
  let near = stop;
  let frequency = far + GOLDEN * (near - far);
  let gain = gainAt(frequency);
  for (let section = 0; section < sections; section++) {
    const other = near + GOLDEN * (far - near);
    const there = gainAt(other);
    if (there > gain) {
      near = frequency;
      frequency = other;
      gain = there;
    } else {
      far = near;
      near = other;
    }
  }
  return { frequency, gain };
}
