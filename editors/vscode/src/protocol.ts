// The server's commands and notifications, as docs/protocol.md describes them.

export interface Commands {
  compute: Call<object>;
  cancel: Call<object>;
  clear: Call<object>;
  setCriterion: Call<{ criterion: string }>;
  runQuery: Call<object>;
  select: Call<Target>;
  nextConflict: Call<Target, ListedConflict>;
  previousConflict: Call<Target, ListedConflict>;
  choose: Call<Target & { option: number }>;
  nextOption: Call<Target>;
  previousOption: Call<Target>;
  setValues: Call<Target & { values: Values }, CheckedValues>;
  apply: Call<Target & { option?: number; values?: Values }, { applied: boolean }>;
  applyAll: Call<Target, { applied: boolean }>;
  preview: Call<Target & { all?: boolean }, Preview>;
  marks: Call<{ range?: Range }, Marks>;
  conflicts: Call<Filter & { offset: number; limit: number }, ConflictList>;
  conflict: Call<Target & { limit: number }, Conflict>;
  summary: Call<object, Summary>;
  document: Call<{ kind: "diagnostic"; code: string }, Document>;
  init: Call<{ tables: string[] }, { uri: string }>;
  show: Call<Target & { kind: "derivation" | "meta" | "denials" | "models" | "answers" }>;
}

export type Command = keyof Commands;
export type Arguments<C extends Command> = Commands[C]["arguments"];
export type Answer<C extends Command> = Commands[C]["answer"];

interface Call<A, R = null> {
  arguments: A;
  answer: R;
}

/** Names a conflict. With `result`, the server refuses to act on any other result. */
export interface Target {
  result?: number;
  conflict?: number;
  position?: Position;
}

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

export interface State {
  uri: string;
  root: string;
  revision: number;
  result: number | null;
  status:
    "idle" | "consistent" | "repairable" | "unrepairable" | "floundered" | "invalid" | "unknown";
  running: boolean;
  stale: boolean;
  done: number;
  total: number;
  title: string;
  remarks: string[];
  criterion: string;
  criteria: string[];
  conflicts: number;
  selected: number | null;
  dataFiles: string[];
}

export interface Marks {
  stale: boolean;
  truncated: boolean;
  retract: { range: Range }[];
  insert: { position: Position; verb: "insert" | "assume"; text: string }[];
}

export interface Filter {
  constraint?: number;
  source?: string;
}

export interface ConflictList {
  total: number;
  conflicts: ListedConflict[];
}

export interface ListedConflict {
  conflict: number;
  title: string;
  constraints: string[];
  location: Location | null;
  options: number;
  chosen: number;
  repair: string | null;
}

export interface Conflict {
  result: number;
  conflict: number;
  title: string;
  chosen: number;
  count: string | null;
  facts: Fact[];
  omittedFacts: number;
  violations: Violation[];
  options: Option[];
  values: Values;
}

export interface Fact {
  text: string;
  sources: string[];
  location: Location | null;
}

export interface Violation {
  name: string;
  location: Location | null;
  facts: number[];
  /** Each of `facts`; a wide row has only this constraint's columns. */
  texts: string[];
  omittedFacts: number;
}

export interface Option {
  title: string;
  retract: number[];
  retractions: number;
  insert: string[];
  assume: string[];
  where: string[];
  variables: string[];
}

export type Values = Partial<Record<string, string>>;

export interface CheckedValues {
  valid: boolean;
  errors: Values;
  values: Values;
}

export interface Preview {
  diff: string;
  /** Empty where no editor can show the change, as for an SQLite database. */
  files: { uri: string; before: string; after: string }[];
}

export interface Summary {
  result: number;
  retracted: number;
  inserted: number;
  sources: { name: string; facts: number; retracted: number; conflicts: number }[];
  constraints: { id: number; name: string; conflicts: number }[];
}

export interface Document {
  name: string;
  language: "alp" | "markdown" | "diff" | "text";
  text: string;
}
