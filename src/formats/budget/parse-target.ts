import { InputError } from "../../errors.js";
import { BUDGET_QUANTITIES, type Target } from "../../study/budget/types.js";
import { readQuantity } from "../quantity.js";
import { QUANTITY_NAMES } from "./quantity-names.js";

const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[-_\s]/g, "")
    .replace("φ", "phi");

/** Reads one `--allow`, such as `tb=5%` or `phi_c=2deg`. */
export function parseTarget(written: string): Target {
  const [name, value, ...rest] = written.split("=");
  const quantity = BUDGET_QUANTITIES.find((each) => plain(each) === plain(name));
  if (!quantity || value === undefined || rest.length > 0) {
    const names = Object.values(QUANTITY_NAMES).map((each) => each.name);
    throw new InputError(
      `--allow "${written}" is not QUANTITY=LIMIT for one of ${names.join(", ")}; write, for example, --allow tb=5%`,
    );
  }
  const isAngle = quantity === "phiC";
  // A bare 5 might mean 5 %, 500 % or 5 K, so the unit is needed.
  const reading = isAngle
    ? readQuantity(value, "angle")
    : /%\s*$/.test(value) && readQuantity(value.replace("%", ""), "ratio");
  if (reading && "value" in reading && reading.value > 0) return { quantity, limit: reading.value };
  throw new InputError(
    `--allow "${written}" needs a limit above zero, in ${isAngle ? "degrees" : "per cent"}; write, for example, --allow ${name}=${isAngle ? "2deg" : "5%"}`,
  );
}
