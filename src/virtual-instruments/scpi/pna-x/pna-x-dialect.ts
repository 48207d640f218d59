import type { LiveBench } from "../../live/live-bench.js";
import type { Dialect } from "../session.js";
import { Analyzer } from "./analyzer.js";
import { benchCommands } from "./bench-commands.js";
import { dataCommands } from "./data-commands.js";
import { displayCommands } from "./display-commands.js";
import { keptSettings } from "./kept-settings.js";
import { noiseCommands } from "./noise-commands.js";
import { sweepCommands } from "./sweep-commands.js";
import { systemCommands } from "./system-commands.js";
import { traceCommands } from "./trace-commands.js";
import { triggerCommands } from "./trigger-commands.js";

/** A Keysight N5247A in front of this bench. */
export function pnaXDialect(bench: LiveBench): Dialect {
  const analyzer = new Analyzer(bench);
  const subsystems = [
    systemCommands,
    dataCommands,
    sweepCommands,
    triggerCommands,
    noiseCommands,
    traceCommands,
    displayCommands,
    keptSettings,
  ];
  return {
    commands: [...subsystems.flatMap((commands) => commands(analyzer)), ...benchCommands(bench)],
    headerSyntax: /^:?\*?[A-Z][\w:]*(?:\?|(?=[\s'"]|$))/i,
    hasBlocks: true,
    terminator: "\n",
  };
}
