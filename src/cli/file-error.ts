export { fileError } from "../node/file-reader.js";
