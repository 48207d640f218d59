/** The page's fixed markup. Its script, which starts at page/main.ts, finds the parts by their ids. */
import { escapeMarkup } from "../report/markup.js";
import { LAB_STYLE } from "./lab-style.js";
import type { LabBundle, LabSetup, Preset } from "./types.js";

const METHODS = ["fit", "per-frequency", "envelope", "three-line"]
  .map((name) => `<option>${name}</option>`)
  .join("");

const BUSY = `<span class="busy">updating…</span>`;

const symbol = (letter: string, subscript: string): string =>
  `<i>${letter}</i><sub>${subscript}</sub>`;
const [TA, TB, TC, PHI_C] = ["Ta", "Tb", "Tc", "φc"].map((name) => symbol(name[0], name[1]));

/** Messages name an option by its flag on the command line, so its control shows that too. */
const flag = (name: string): string => `<code class="flag">--${name}</code>`;

const field = (label: string, control: string, methods?: string): string =>
  `<div class="field"${methods ? ` data-methods="${methods}"` : ""}><label>${label} ${control}</label></div>`;
const textField = (id: string, label: string, attributes = "", methods?: string): string =>
  field(`<span>${label}</span>`, `<input id="${id}" type="text" ${attributes}>`, methods);
const methodField = (id: string): string =>
  field(`<span>Method ${flag("method")}</span>`, `<select id="${id}">${METHODS}</select>`);
const tickBox = (id: string, label: string, attributes = ""): string =>
  `<label class="inline"><input id="${id}" type="checkbox" ${attributes}> <span>${label}</span></label>`;
const correctLoss = (id: string): string =>
  tickBox(id, `Correct for line loss ${flag("correct-loss")}`);
const fileButton = (id: string, label: string, attributes = ""): string =>
  `<label class="button">${label} <input id="${id}" type="file" ${attributes} class="unseen"></label>`;

const figurePanel = (id: string, title: string): string => `
<figure id="${id}" class="panel">
  <div class="bar"><h3>${title}</h3>${BUSY}<button class="small" aria-label="Download this figure as SVG">SVG</button></div>
  <div class="drawing"></div>
  <p class="remark"></p>
  <details><summary>How to read it</summary><p class="caption"></p></details>
</figure>`;

const HEADER = `
<header>
  <h1>noisewave <span>lab</span></h1>
  <label class="inline">Start from <select id="preset"></select></label>
  <button id="reset">Reset</button>
  <button id="restore" hidden>Restore my edits</button>
  <nav aria-label="Sections"><a href="#smith">My source</a><a href="#scenario">Scenario</a><a href="#budget">Budget</a><a href="#extract">My measurement</a></nav>
</header>`;

const INTRODUCTION = `
<div id="introduction">
  <div>
    <p class="lead">This page simulates a bench that measures the noise waves of a cryogenic amplifier, and holds each method's result against the truth.</p>
    <p>A shorted line at the input puts a ripple on the output noise. The ripple gives ${TB}, ${TC} and ${PHI_C}, and with ${TA} these give the noise on any source.</p>
    <p><strong>Try first:</strong> drag <em>Length</em> and watch the ripple. Have data already? <a href="#extract">Drop its folder here.</a></p>
  </div>
  <div id="bench-drawing"></div>
</div>`;

const BENCH = `
<section id="bench" aria-labelledby="bench-title">
  <h2 id="bench-title" class="unseen">Bench</h2>
  <div id="bench-problem" class="problem" role="alert"></div>
  <div class="together">
    <fieldset id="controls">
      <legend class="unseen">Settings</legend>
      <div id="line-choice">
        <label class="inline">Line <select id="line"></select></label>
        ${tickBox("tee", "Ends in a tee: a load and a stub")}
        ${tickBox("switch", "Shares a switch with the load")}
        <p id="line-problem" class="message" role="alert"></p>
      </div>
      <div id="sliders"></div>
      <p id="no-transistor" class="hint">This amplifier has no transistor model, and so no drain temperature.</p>
    </fieldset>
    ${figurePanel("ripple", "Noise on the line")}
  </div>
  <div id="errors" class="panel">
    <div class="bar"><h3>Each method's rms error (stated <i>u</i>)</h3>${BUSY}</div>
    <div id="finding"></div>
    <table></table>
    ${correctLoss("correct-loss")}
  </div>
  ${figurePanel("methods", "Methods against the truth")}
  <details id="warnings" class="panel" hidden><summary></summary><ul></ul></details>
  <div id="uncertainty" class="panel" hidden>
    <div class="bar"><h3>The fit's uncertainty, by cause</h3>${BUSY}</div>
    <div class="body"></div>
  </div>
</section>`;

const SMITH = `
<section id="smith" aria-labelledby="smith-title">
  <h2 id="smith-title">What does my source cost in noise?</h2>
  <div class="columns">
    <div>
      <p>Place a source, such as a mixer's output, on the chart. Click or drag, use the arrow keys, or type its impedance. Or give its measured reflection, for the whole band.</p>
      <div class="fields">
        ${field("Noise waves of", `<select id="smith-set"></select>`)}
        <div id="smith-impedance">
          ${textField("smith-r", "Resistance (Ω)")}
          ${textField("smith-x", "Reactance (Ω)")}
        </div>
      </div>
      <div class="fields">${fileButton("smith-file", "Use my source's .s1p")}</div>
      <div id="smith-held"></div>
      <div class="slider">
        <label for="smith-frequency">Frequency</label>
        <span><input id="smith-frequency" type="text"><span class="unit">GHz</span></span>
        <input id="smith-point" type="range" min="0" aria-label="Frequency">
      </div>
    </div>
    <div id="smith-chart" class="panel" tabindex="0" role="application" aria-label="Smith chart. Arrow keys move the source, and further with Shift"></div>
    <div>
      <div id="smith-reading" class="panel" role="status"></div>
      <div class="fields">
        <button id="smith-optimum">Move to ${symbol("Γ", "opt")}</button>
        <button id="smith-download">Download the chart</button>
      </div>
    </div>
  </div>
  <div id="smith-result"></div>
</section>`;

const SCENARIO = `
<section id="scenario" aria-labelledby="scenario-title">
  <h2 id="scenario-title">Scenario</h2>
  <p>The sliders write into this text, and the plots follow what you type. Where advice names a key or <code>--set</code>, change it here. <code>noisewave run</code> gives the same numbers from it.</p>
  <div class="editor">
    <pre id="gutter" aria-hidden="true"></pre>
    <textarea id="text" wrap="off" spellcheck="false" autocapitalize="off" aria-labelledby="scenario-title" aria-describedby="text-problem"></textarea>
  </div>
  <div id="text-problem" class="problem"></div>
  <div id="scenario-files"></div>
  <div class="fields">
    <button id="save-scenario">Download the scenario</button>
    <button id="save-run">Download data and figures</button>
    ${fileButton("touchstone", "Add a Touchstone file", "multiple")}
  </div>
  <p id="save-status" class="hint" role="status"></p>
</section>`;

const BUDGET = `
<section id="budget" aria-labelledby="budget-title">
  <h2 id="budget-title">Error budget</h2>
  <p>Repeats the measurement above with new random draws. For many trials, and for options that have no box here, use <code>noisewave budget</code> on the downloaded scenario.</p>
  <div class="fields">
    ${methodField("budget-method")}
    ${textField("budget-trials", `Trials ${flag("trials")}`, 'value="100" inputmode="numeric"')}
    ${tickBox("budget-breakdown", "Each error alone, too", "checked")}
    ${correctLoss("budget-correct-loss")}
  </div>
  <div class="fields">
    <button id="budget-run" class="primary">Run the budget</button>
    <button id="budget-stop" hidden>Stop</button>
  </div>
  <progress id="budget-progress" aria-label="Trials done" hidden></progress>
  <div id="budget-result"></div>
</section>`;

const EXTRACT = `
<section id="extract" aria-labelledby="extract-title">
  <h2 id="extract-title">Extract my measurement</h2>
  <div class="drop">
    <p>Drop a folder here, or <code>measurement.yaml</code> with the files that it names. Nothing leaves this computer.</p>
    <div class="fields">
      ${fileButton("extract-folder", "Choose a folder", "webkitdirectory")}
      ${fileButton("extract-files", "Choose files", "multiple")}
      <button id="extract-clear" hidden>Remove all</button>
    </div>
    <p id="extract-notice" role="status"></p>
    <div id="extract-held"></div>
    <details id="extract-unused" hidden></details>
  </div>
  <div class="fields">
    ${methodField("extract-method")}
    ${textField("extract-exclude", `Leave out ${flag("exclude")}`, 'class="long" placeholder="88MHz..108MHz; …"')}
    ${textField("extract-source", `Source ${flag("source")}`, 'placeholder="automatic"', "envelope")}
    ${textField("extract-spans", `Spans ${flag("spans")}`, 'placeholder="automatic"', "fit")}
    ${textField("extract-smoothing", `Smoothing ${flag("smoothing")}`, 'placeholder="automatic"', "fit")}
    <div class="tick" data-methods="envelope three-line">${correctLoss("extract-correct-loss")}</div>
  </div>
  <div id="extract-result"></div>
</section>`;

/** A browser refills a form by the order of its controls, which here changes; see page/inputs.ts. */
const BODY = `${HEADER}
<noscript><p class="problem">The lab needs JavaScript.</p></noscript>
<main>${INTRODUCTION}${BENCH}${SMITH}${SCENARIO}${BUDGET}${EXTRACT}</main>`.replace(
  /<(input|select|textarea|button|fieldset)\b/g,
  '$& autocomplete="off"',
);

/** The whole lab as one document. */
export function labHtml(bundle: LabBundle, presets: readonly Preset[]): string {
  const setup: LabSetup = { presets, worker: bundle.worker };
  // The worker inherits the policy, and Vega compiles its expressions there.
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${bundle.pageDigest}' 'unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<title>noisewave lab</title>
<style>${LAB_STYLE}</style>
</head>
<body>
${BODY}
<footer>
<p>The envelope and three-line methods are those of R. I. Amils et al., “Estimating the Sensitivity of Ultra-Wideband Cryogenic IF-LNAs to Input Mismatch by Noise Wave Measurement”.</p>
<details><summary>Licences of the software in this page</summary><pre>${escapeMarkup(bundle.notices)}</pre></details>
</footer>
<script id="setup" type="application/json">${JSON.stringify(setup).replaceAll("<", "\\u003c")}</script>
<script>${bundle.page}</script>
</body>
</html>
`;
}
