/** A column of numbers that grows as a file is read, at a fraction of a plain array's cost. */
export class NumberList {
  #store = new Float64Array(8);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Undefined while the list is empty. */
  get last(): number | undefined {
    return this.#store[this.#length - 1];
  }

  push(value: number): void {
    if (this.#length === this.#store.length) {
      const larger = new Float64Array(2 * this.#length);
      larger.set(this.#store);
      this.#store = larger;
    }
    this.#store[this.#length++] = value;
  }

  /** The numbers so far. They are not copied. */
  values(): Float64Array {
    return this.#store.subarray(0, this.#length);
  }
}
