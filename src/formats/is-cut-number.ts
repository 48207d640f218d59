import { isMissing, isNumeric, readCell } from "./table/cell-number.js";

/** Whether a file's last number has lost digits that matter, judged by the whole one above it. */
export function isCutNumber(last: string, whole: string): boolean {
  if (!isNumeric(whole) || last.length >= whole.length) return false;
  if (!isNumeric(last)) return !isMissing(last);
  const lostExponent = /e/i.test(whole) && !/e[-+]?\d\d/i.test(last);
  const lostDigits = !/[.,]/.test(last) && whole.length - last.length > 2;
  const ratio = Math.abs(readCell(last) / readCell(whole));
  return (lostExponent || lostDigits) && (ratio < 0.2 || ratio > 5);
}
