const METHODS = ["fit", "envelope", "three-line"]
  .map((name) => `<option>${name}</option>`)
  .join("");

const BUSY = `<span class="busy">updating…</span>`;

const figurePanel = (id: string, title: string): string => `
<figure id="${id}" class="panel">
  <div class="bar"><h3>${title}</h3>${BUSY}<button class="small" aria-label="Download this figure as SVG">SVG</button></div>
  <div class="drawing"></div>
  <p class="remark"></p>
  <details><summary>How to read it</summary><p class="caption"></p></details>
</figure>`;

const BENCH = `
<section id="bench" aria-labelledby="bench-title">
  <h2 id="bench-title" class="unseen">Bench</h2>
  <div id="bench-problem" class="problem" role="alert"></div>
  <div class="together">
    <fieldset id="controls">
      <legend class="unseen">Settings</legend>
      <label id="line-choice" class="inline">Line <select id="line"></select></label>
      <div id="sliders"></div>
      <p id="no-transistor" class="hint">This amplifier has no transistor model, and so no drain temperature.</p>
    </fieldset>
    ${figurePanel("ripple", "Noise on the line")}
  </div>
  <div id="errors" class="panel">
    <div class="bar"><h3>Each method's rms error</h3>${BUSY}</div>
    <table>
      <thead><tr><th scope="col">Method</th><th scope="col"><i>T</i><sub>a</sub></th><th scope="col"><i>T</i><sub>b</sub></th><th scope="col"><i>T</i><sub>c</sub></th><th scope="col"><i>φ</i><sub>c</sub></th><th scope="col">Unflagged</th></tr></thead>
      <tbody></tbody>
    </table>
  </div>
  ${figurePanel("methods", "Methods against the truth")}
  <details id="warnings" class="panel" open hidden><summary class="bar"></summary><ul></ul></details>
</section>`;

const SMITH = `
<section id="smith" aria-labelledby="smith-title">
  <h2 id="smith-title">What does my source cost in noise?</h2>
  <div class="columns">
    <div>
      <p>Place a source, such as a mixer's output, on the chart. Click or drag, use the arrow keys, or type its impedance.</p>
      <div class="fields">
        <label>Noise waves of <select id="smith-set"></select></label>
        <label>Resistance (Ω) <input id="smith-r" type="number" step="any" value="50"></label>
        <label>Reactance (Ω) <input id="smith-x" type="number" step="any" value="0"></label>
      </div>
      <div class="slider">
        <label for="smith-frequency">Frequency</label>
        <span><input id="smith-frequency" type="number" step="any"><span class="unit">GHz</span></span>
        <input id="smith-row" type="range" min="0" aria-label="Frequency">
      </div>
    </div>
    <div id="smith-chart" class="panel" tabindex="0" role="application" aria-label="Smith chart. Arrow keys move the source, and further with Shift"></div>
    <div>
      <div id="smith-reading" class="panel" role="status"></div>
      <div class="fields">
        <button id="smith-optimum">Move to <i>Γ</i><sub>opt</sub></button>
        <button id="smith-download">Download the chart</button>
      </div>
    </div>
  </div>
</section>`;

const SCENARIO = `
<section id="scenario" aria-labelledby="scenario-title">
  <h2 id="scenario-title">Scenario</h2>
  <p>The sliders write into this text, and the plots follow what you type. <code>noisewave run</code> gives the same numbers from it.</p>
  <div class="editor">
    <pre id="gutter" aria-hidden="true"></pre>
    <textarea id="text" wrap="off" spellcheck="false" autocapitalize="off" autocomplete="off" aria-labelledby="scenario-title" aria-describedby="text-problem"></textarea>
  </div>
  <div id="text-problem" class="problem"></div>
  <div class="fields">
    <button id="save-scenario">Download the scenario</button>
    <button id="save-run">Download data and figures</button>
    <label class="button">Add a Touchstone file <input id="touchstone" type="file" multiple class="unseen"></label>
  </div>
  <p id="save-status" class="hint" role="status"></p>
</section>`;

const BUDGET = `
<section id="budget" aria-labelledby="budget-title">
  <h2 id="budget-title">Error budget</h2>
  <p>Repeats the measurement above with new random draws. For many trials, use <code>noisewave budget</code>.</p>
  <div class="fields">
    <label>Method <select id="budget-method">${METHODS}</select></label>
    <label>Trials <input id="budget-trials" type="number" min="1" value="100"></label>
    <label class="inline"><input id="budget-breakdown" type="checkbox" checked> Each error alone, too</label>
    <button id="budget-run" class="primary">Run the budget</button>
  </div>
  <progress id="budget-progress" aria-label="Trials done" hidden></progress>
  <div id="budget-result"></div>
</section>`;

const EXTRACT = `
<section id="extract" aria-labelledby="extract-title">
  <h2 id="extract-title">Extract my measurement</h2>
  <div class="drop">
    <p>Drop a folder on this page, or <code>measurement.yaml</code> with the files that it names. Nothing leaves this computer.</p>
    <div class="fields">
      <label>Method <select id="extract-method">${METHODS}</select></label>
      <label class="button">Choose files <input id="extract-files" type="file" multiple class="unseen"></label>
      <label class="button">Choose a folder <input id="extract-folder" type="file" webkitdirectory class="unseen"></label>
    </div>
  </div>
  <div id="extract-result"></div>
</section>`;

/** The page's fixed markup. Its script finds the parts by their ids. */
export const LAB_BODY = `
<header>
  <h1>noisewave <span>lab</span></h1>
  <label class="inline">Start from <select id="preset"></select></label>
  <button id="reset">Reset</button>
  <nav aria-label="Sections"><a href="#smith">Smith chart</a><a href="#scenario">Scenario</a><a href="#budget">Budget</a><a href="#extract">My measurement</a></nav>
</header>
<noscript><p class="problem">The lab needs JavaScript.</p></noscript>
<main>${BENCH}${SMITH}${SCENARIO}${BUDGET}${EXTRACT}</main>`;
