const lineOf = (cells: readonly string[]): string => `|${cells.map((cell) => (cell ? ` ${cell} ` : " ")).join("|")}|\n`;

export const code = (text: string | number): string => `\`${text}\``;

export const markdownTable = (header: readonly string[], rows: readonly (readonly string[])[]): string =>
  [header, header.map(() => "---"), ...rows].map(lineOf).join("");
