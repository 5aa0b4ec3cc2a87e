// Numbers and wide rows as the page writes them.

export function figure(count: number): string {
  return count.toLocaleString("en");
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Shortens a row with named columns to those in which it differs from some of the others. */
export function contrast(text: string, others: string[]): string {
  const rivals = others.filter((other) => other !== text).map(columnsOf);
  const columns = columnsOf(text);
  const differing = columns.filter((column) => rivals.some((rival) => !rival.includes(column)));
  if (differing.length === 0 || differing.length === columns.length) return text;
  return `${text.slice(0, text.indexOf("{"))}{${differing.join(", ")}, …}`;
}

function columnsOf(text: string): string[] {
  const inside = /^[^("]*?\{(.*)\}$/s.exec(text)?.[1] ?? "";
  const columns = inside.match(/(?:"(?:\\.|[^"\\])*"|[^,"])+/g) ?? [];
  return columns.map((column) => column.trim()).filter((column) => column !== "…");
}
