import { loadScenario } from "../../dist/node/index.js";
import { plotSpec } from "../../dist/report/plot/plot-spec.js";
import { seriesLook } from "../../dist/report/plot/theme.js";
import { renderSvg } from "../../dist/report/render-svg.js";
import { LiveBench } from "../../dist/virtual-instruments/live/live-bench.js";
import { pnaXDialect } from "../../dist/virtual-instruments/scpi/pna-x/pna-x-dialect.js";
import { Session } from "../../dist/virtual-instruments/scpi/session.js";

const SCRIPTS = {
  "−65 dBm, corrected": "SENS:CORR:CSET:ACT 'Noisewave',0;:SOUR:POW -65",
  "−65 dBm, uncorrected": "SOUR:POW -65",
  "the preset: −5 dBm, uncorrected": "SOUR:POW -5",
};

function gainAfter(commands) {
  const bench = new LiveBench(loadScenario("paper"), { strict: true, speed: 1, now: () => 0 });
  const session = new Session(pnaXDialect(bench));
  const message = `SENS:FREQ:STAR 4e9;STOP 20e9;:CALC:PAR:MOD S21;:${commands};:SENS:X?;:CALC:DATA? FDATA\n`;
  const reply = Buffer.concat([...session.receive(Buffer.from(message))].filter(Boolean));
  const [x, y] = `${reply}`.split(";").map((list) => list.split(",").map(Number));
  return { x, y };
}

export default async function draw() {
  const layers = Object.entries(SCRIPTS).map(([label, commands], place) => ({
    kind: "line",
    label,
    ...seriesLook(place),
    ...gainAfter(commands),
  }));
  const spec = plotSpec({
    x: { title: "Frequency (GHz)", unit: 1e9 },
    panels: [{ y: { title: "Measured gain (dB)" }, layers }],
  });
  const title = "The gain that each script reads";
  return new Map([
    ["rehearsal-gain.svg", await renderSvg({ name: "rehearsal-gain", title, spec })],
  ]);
}
