// Numbers and wide rows as the page writes them.

export function figure(count: number): string {
  return count.toLocaleString("en");
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The named columns in which a row differs from some of the others. */
export function differences(row: string, others: string[]): string[] {
  const rivals = others.map(columnsOf);
  return columnsOf(row).filter((column) => rivals.some((rival) => !rival.includes(column)));
}

/** Shortens a row to these columns, if that leaves anything out. */
export function narrowed(row: string, columns: string[]): string {
  const kept = new Set(columns);
  if (kept.size === 0 || columnsOf(row).every((column) => kept.has(column))) return row;
  return `${row.slice(0, row.indexOf("{"))}{${[...kept].join(", ")}, …}`;
}

function columnsOf(text: string): string[] {
  const inside = /^[^("]*?\{(.*)\}$/s.exec(text)?.[1] ?? "";
  const columns = inside.match(/(?:"(?:\\.|[^"\\])*"|[^,"])+/g) ?? [];
  return columns.map((column) => column.trim()).filter((column) => column !== "…");
}
