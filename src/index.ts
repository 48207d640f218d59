export { InputError, MethodRefusal, NoisewaveError } from "./errors.js";
