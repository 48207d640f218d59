import { ScpiError } from "./scpi-error.js";

const QUEUE_DEPTH = 100;

// Bits of the standard event register and of the status byte, from IEEE 488.2.
const OPERATION_COMPLETE = 1;
const DEVICE_ERROR = 8;
const EXECUTION_ERROR = 16;
const COMMAND_ERROR = 32;
const ERROR_WAITING = 4;
const EVENT_SUMMARY = 32;
const SERVICE_REQUEST = 64;

function eventOf({ code }: ScpiError): number {
  if (code > 0 || code <= -300) return DEVICE_ERROR;
  return code <= -200 ? EXECUTION_ERROR : COMMAND_ERROR;
}

/** One client's error queue and status registers. */
export class Status {
  eventMask = 0;
  serviceMask = 0;
  #events = 0;
  #errors: ScpiError[] = [];

  get errorCount(): number {
    return this.#errors.length;
  }

  report(error: ScpiError): void {
    this.#events |= eventOf(error);
    if (this.#errors.length < QUEUE_DEPTH) this.#errors.push(error);
    else this.#errors[QUEUE_DEPTH - 1] = new ScpiError("queueOverflow");
  }

  takeError(): ScpiError | undefined {
    return this.#errors.shift();
  }

  completeOperation(): void {
    this.#events |= OPERATION_COMPLETE;
  }

  takeEvents(): number {
    const events = this.#events;
    this.#events = 0;
    return events;
  }

  statusByte(showsErrorQueue: boolean): number {
    const waiting = showsErrorQueue && this.errorCount > 0 ? ERROR_WAITING : 0;
    const byte = waiting | (this.#events & this.eventMask ? EVENT_SUMMARY : 0);
    return byte & this.serviceMask ? byte | SERVICE_REQUEST : byte;
  }

  clear(): void {
    this.#events = 0;
    this.#errors = [];
  }
}
