export { DB_PER_NEPER, DEFAULT_LOSS_AT } from "./cables.js";
