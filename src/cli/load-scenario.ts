import type { Workspace } from "./workspace.js";

export { scenarioPath } from "../node/package.js";

export const loadScenario = (
  workspace: Workspace,
  ...rest: Parameters<Workspace["loadScenario"]>
) => workspace.loadScenario(...rest);
