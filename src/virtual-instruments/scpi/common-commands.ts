import { type Call, type Command, command, field, ignored, query } from "./command.js";
import { whole } from "./parameters.js";
import type { Status } from "./status.js";

/** How an instrument answers the commands that all have. */
export interface CommonTraits {
  readonly identity: string;
  readonly formatRegister: (value: number) => string;
  readonly formatFlag: (value: number) => string;
  readonly hasErrorQueue: boolean;
  readonly reset: () => void;
}

/** The commands of IEEE 488.2. Each command ends before the next begins, so none need wait. */
export function commonCommands(traits: CommonTraits): Command[] {
  const { identity, formatRegister, formatFlag, hasErrorQueue, reset } = traits;
  const mask = { parse: whole([0, 255]), format: formatRegister };
  const statusOf = ({ status }: Call): Status => status;
  return [
    query("*IDN?", [], () => identity),
    command("*RST", [], reset),
    command("*CLS", [], ({ status }) => status.clear()),
    command("*OPC", [], ({ status }) => status.completeOperation()),
    query("*OPC?", [], () => formatFlag(1)),
    ignored("*WAI"),
    query("*TST?", [], () => formatFlag(0)),
    query("*ESR?", [], ({ status }) => formatRegister(status.takeEvents())),
    query("*STB?", [], ({ status }) => formatRegister(status.statusByte(hasErrorQueue))),
    ...field("*ESE", mask, statusOf, "eventMask"),
    ...field("*SRE", mask, statusOf, "serviceMask"),
  ];
}
