// Numbers and durations in words. Powers of ten are written for `rich` in dom.js.

/**
 * @param {number | null | undefined} value
 * @param {number} [digits] Significant digits.
 */
export function number(value, digits = 2) {
  if (value == null || Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  const ordinary = value === 0 || (exponent >= -3 && exponent < 6);
  const text = ordinary
    ? String(Number(value.toPrecision(Math.max(digits, exponent + 1))))
    : `${mantissa}×10^{${exponent}}`;
  return text.replaceAll("-", "−");
}

/** @param {number} value */
export function count(value) {
  // Intl's first call loads its tables, which stalls the frame that makes it.
  return Number.isFinite(value) ? String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",") : number(value);
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  const days = seconds / 86_400;
  if (days < 2) return `${number(seconds / 3600)} h`;
  return days < 14 ? `${number(days)} days` : days < 730 ? `${number(days / 7)} weeks` : `${number(days / 365)} years`;
}
