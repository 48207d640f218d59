export { packageFile } from "../node/package.js";
