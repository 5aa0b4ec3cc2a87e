// What the extension and the explorer's page say to each other.
import type { Arguments, Command, Location, State } from "./protocol";

/** All that the page may ask of the server. */
export const pageCommands = [
  "compute",
  "cancel",
  "setCriterion",
  "select",
  "choose",
  "setValues",
  "apply",
  "applyAll",
  "preview",
  "conflicts",
  "conflict",
  "summary",
  "show",
] as const satisfies Command[];

export type PageCommand = (typeof pageCommands)[number];

export type FromPage =
  | { type: "ready" }
  | { type: "reveal"; location: Location }
  | { type: "call"; id: number; root: string; command: PageCommand; with: Arguments<PageCommand> };

export type ToPage =
  | { type: "state"; state?: State; name?: string }
  | { type: "answer"; id: number; answer?: unknown; error?: string };

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
