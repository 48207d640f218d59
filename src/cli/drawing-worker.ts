import { loadVega } from "../report/render-svg.js";

// Vega loads here while the command is still fitting.
await loadVega();

export { renderPage as default } from "../report/page/render-page.js";
