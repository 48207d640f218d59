export function table(header, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

export const fixed = (value, decimals) =>
  value
    .toFixed(decimals)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");

export const percent = (value) => `${fixed(value, value < 0.995 ? 2 : 1)} %`;

export const method = (name) => `\`${name}\``;
