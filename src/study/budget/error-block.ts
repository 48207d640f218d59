/** Cells in a tile. A block's tile fits the processor's nearest cache, and a power of two would collide in it. */
export const TILE = 72;

/**
 * The errors of a block of trials. They are written trial by trial and read cell by cell, so they
 * lie in tiles that keep both near in memory: a cell's next trial is `TILE` places on.
 */
export class ErrorBlock {
  readonly errors: Float64Array;
  trials = 0;

  constructor(
    cells: number,
    private readonly capacity: number,
  ) {
    this.errors = new Float64Array(Math.ceil(cells / TILE) * TILE * capacity);
  }

  /** Where a cell's first trial lies. */
  startOf(cell: number): number {
    const place = cell % TILE;
    return (cell - place) * this.capacity + place;
  }

  add(trial: Float64Array): void {
    const { errors } = this;
    for (let from = 0; from < trial.length; from += TILE) {
      const shift = this.startOf(from) + this.trials * TILE - from;
      const to = Math.min(from + TILE, trial.length);
      for (let cell = from; cell < to; cell++) errors[shift + cell] = trial[cell];
    }
    this.trials++;
  }
}
