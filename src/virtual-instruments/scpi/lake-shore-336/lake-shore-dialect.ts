import type { LiveBench } from "../../live/live-bench.js";
import { commonCommands } from "../common-commands.js";
import type { Dialect } from "../session.js";
import { formatRegister } from "./fields.js";
import { inputCommands } from "./input-commands.js";
import { outputsOf } from "./output.js";
import { outputCommands } from "./output-commands.js";

/** The serial number is no real instrument's, and there is no option card. */
const IDENTITY = "LSCI,MODEL336,NW00001/#######,2.9";

/** A Lake Shore 336 in front of this bench. */
export function lakeShoreDialect({ controller, clock }: LiveBench): Dialect {
  const outputs = outputsOf(controller);
  const common = commonCommands({
    identity: IDENTITY,
    formatRegister,
    formatFlag: String,
    hasErrorQueue: false,
    reset: () => {
      for (const { loop } of outputs) loop.range = "off";
    },
  });
  return {
    commands: [...common, ...inputCommands(controller), ...outputCommands(outputs)],
    // Scripts leave out the space, as in `RAMP?1`.
    headerSyntax: /^:?\*?[A-Z]+\??/i,
    hasBlocks: false,
    terminator: "\r\n",
    prepare: () => clock.catchUp(),
  };
}
