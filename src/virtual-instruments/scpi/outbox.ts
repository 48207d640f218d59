const PACKET_BYTES = 2 ** 16;
const encoder = new TextEncoder();

/** Gathers the pieces of a reply, so that a short one leaves in one packet. */
export class Outbox {
  #pieces: Uint8Array[] = [];
  #size = 0;

  get isFull(): boolean {
    return this.#size >= PACKET_BYTES;
  }

  add(piece: string | Uint8Array): void {
    const bytes = typeof piece === "string" ? encoder.encode(piece) : piece;
    this.#pieces.push(bytes);
    this.#size += bytes.length;
  }

  take(): Uint8Array {
    const packet = new Uint8Array(this.#size);
    let offset = 0;
    for (const piece of this.#pieces) {
      packet.set(piece, offset);
      offset += piece.length;
    }
    this.#pieces = [];
    this.#size = 0;
    return packet;
  }
}
