import type { LakeShore336 } from "../thermal/lake-shore-336.js";

/** Faster than this, the controller's ten updates a second would take much of a core. */
const MAX_SPEED = 100_000;
/** The most simulated seconds that run without a pause. */
const MAX_STRIDE = 10_000;

export interface ClockOptions {
  /** Real time in seconds, from any origin. */
  readonly now: () => number;
  /** Simulated seconds in a real one. */
  readonly speed: number;
}

/** Keeps the controller's time in step with real time. */
export class Clock {
  readonly speed: number;
  readonly #controller: LakeShore336;
  readonly #now: () => number;
  #last: number;

  constructor(controller: LakeShore336, { now, speed }: ClockOptions) {
    this.speed = Math.min(speed, MAX_SPEED);
    this.#controller = controller;
    this.#now = now;
    this.#last = now();
  }

  /** Call it many times a second: what is owed beyond one stride is dropped, so that it is quick. */
  catchUp(): void {
    const now = this.#now();
    this.#controller.advance(Math.min((now - this.#last) * this.speed, MAX_STRIDE));
    this.#last = now;
  }

  /** Lets this many simulated seconds pass at once. */
  *skip(seconds: number): Generator<undefined, void> {
    this.catchUp();
    for (let left = seconds; left > 0; left -= MAX_STRIDE) {
      this.#controller.advance(Math.min(left, MAX_STRIDE));
      yield;
    }
  }
}
