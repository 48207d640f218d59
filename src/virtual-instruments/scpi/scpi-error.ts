/** Negative codes are those of the SCPI standard, and positive ones the PNA's own. */
const ERRORS = {
  syntax: [-102, "Syntax error"],
  dataType: [-104, "Data type error"],
  extraParameter: [-108, "Parameter not allowed"],
  missingParameter: [-109, "Missing parameter"],
  undefinedHeader: [-113, "Undefined header"],
  headerSuffix: [-114, "Header suffix out of range"],
  invalidUnit: [-131, "Invalid suffix"],
  initIgnored: [-213, "Init ignored"],
  conflict: [-221, "Settings conflict"],
  outOfRange: [-222, "Data out of range"],
  tooMuchData: [-223, "Too much data"],
  illegalValue: [-224, "Illegal parameter value"],
  outOfMemory: [-225, "Out of memory"],
  queueOverflow: [-350, "Queue overflow"],
  inputOverrun: [-363, "Input buffer overrun"],
  noSelection: [103, "CALC measurement selection set to none"],
  duplicateName: [104, "Duplicate measurement name"],
  noSuchMeasurement: [106, "Requested measurement not found"],
  noSuchTrace: [107, "Requested trace not found"],
  duplicateTrace: [110, "Duplicate trace number"],
} as const;

/** A refused command. It goes into the client's error queue, and the session carries on. */
export class ScpiError extends Error {
  override name = "ScpiError";
  readonly code: number;

  constructor(kind: keyof typeof ERRORS, detail?: string) {
    const [code, text] = ERRORS[kind];
    super(detail === undefined ? text : `${text}; ${detail}`);
    this.code = code;
  }
}
