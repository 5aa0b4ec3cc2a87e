// Chooses the part of a conflict to draw, and what each node says.
import type { Conflict, Location } from "../src/protocol";
import { figure } from "./words";

/** Beyond these the labels could not be read, so a larger conflict is drawn around one fact. */
const MAX_FACTS = 12;
const MAX_VIOLATIONS = 8;
const MAX_INSERTIONS = 4;

export interface Picture {
  nodes: PictureNode[];
  edges: { source: string; target: string }[];
  /** Says what is left out, if anything is. */
  caption: string;
}

export interface PictureNode {
  id: string;
  kind: "kept" | "retracted" | "inserted" | "constraint";
  text: string;
  /** A smaller second line. */
  note: string;
  sources: string[];
  location?: Location | null;
}

export function pictureOf(conflict: Conflict, centre: number): Picture {
  const option = conflict.options[conflict.chosen];
  const retracted = new Set(option?.retract);
  const { facts, violations, whole } = neighbourhood(conflict, centre);
  const nodes: PictureNode[] = [];
  const edges: Picture["edges"] = [];

  for (const [index, narrowText] of facts) {
    const fact = conflict.facts[index];
    if (!fact) continue;
    const kind = retracted.has(index) ? "retracted" : "kept";
    const { sources, location } = fact;
    const from = sources.length > 2 ? `${sources.length} sources` : sources.join(", ");
    const note = [option && (kind === "kept" ? "keep" : "− retract"), from]
      .filter(Boolean)
      .join(" · ");
    nodes.push({
      id: `fact${index}`,
      kind,
      text: narrowText ?? fact.text,
      note,
      sources,
      location,
    });
  }
  for (const [index, { name, location, facts: members, omittedFacts }] of violations.entries()) {
    const id = `violation${index}`;
    const drawn = members.filter((member) => facts.has(member));
    const others = members.length + omittedFacts - drawn.length;
    const note = others > 0 ? `and ${figure(others)} more` : "";
    nodes.push({ id, kind: "constraint", text: name, note, sources: [], location });
    edges.push(...drawn.map((member) => ({ source: id, target: `fact${member}` })));
  }
  const added = (["insert", "assume"] as const).flatMap(
    (verb) => option?.[verb].map((text) => ({ verb, text })) ?? [],
  );
  for (const [index, { verb, text }] of added.slice(0, MAX_INSERTIONS).entries()) {
    const others = index === MAX_INSERTIONS - 1 ? added.length - MAX_INSERTIONS : 0;
    const note = `+ ${verb}${others > 0 ? `, and ${figure(others)} more` : ""}`;
    nodes.push({ id: `insertion${index}`, kind: "inserted", text, note, sources: [] });
  }
  const all = figure(conflict.facts.length + conflict.omittedFacts);
  const part = `${facts.size} of ${all} facts are drawn. Click a fact in the table to draw those around it.`;
  return { nodes, edges, caption: whole ? "" : part };
}

/** Walks outward from the centre. Each fact comes with its text for the violation that reached it. */
function neighbourhood(conflict: Conflict, centre: number) {
  const fits = conflict.facts.length <= MAX_FACTS && conflict.violations.length <= MAX_VIOLATIONS;
  const facts = new Map<number, string | undefined>();
  if (fits) {
    const changed = conflict.options[conflict.chosen]?.retract ?? [];
    const broken = conflict.violations.flatMap((violation) => violation.facts);
    for (const index of [...broken, ...changed]) facts.set(index, undefined);
  } else {
    facts.set(centre, undefined);
  }

  const violations = new Set(fits ? conflict.violations : []);
  // A Map's iterator also visits the entries that are added on the way.
  for (const fact of facts.keys()) {
    const touching = conflict.violations.filter(
      (v) => !violations.has(v) && v.facts.includes(fact),
    );
    const taken = touching.slice(0, MAX_VIOLATIONS - violations.size);
    const share = Math.ceil((MAX_FACTS - facts.size) / taken.length);
    for (const violation of taken) {
      violations.add(violation);
      const fresh = violation.facts.filter((member) => !facts.has(member));
      for (const member of fresh.slice(0, Math.min(share, MAX_FACTS - facts.size))) {
        facts.set(member, violation.texts[violation.facts.indexOf(member)]);
      }
    }
    if (facts.size >= MAX_FACTS) break;
  }
  return { facts, violations: [...violations], whole: fits };
}
