import type { Workspace } from "./workspace.js";

export const loadMeasurement = (
  workspace: Workspace,
  ...rest: Parameters<Workspace["loadMeasurement"]>
) => workspace.loadMeasurement(...rest);
