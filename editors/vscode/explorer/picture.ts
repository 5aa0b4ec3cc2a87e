// Chooses the part of a conflict to draw, and what each node says.
import type { Conflict, Location, Violation } from "../src/protocol";
import { counted, differences, figure, narrowed } from "./words";

/** Beyond these the lines could not be followed, so a larger conflict is drawn around one fact. */
const WHOLE = { facts: 16, violations: 12 };
const AROUND = { facts: 6, violations: 4 };
const MAX_INSERTIONS = 4;

export interface Picture {
  /** Facts on the left, constraints in the middle, facts on the right. */
  columns: [PictureNode[], PictureNode[], PictureNode[]];
  edges: { source: string; target: string }[];
  /** Says what is left out, if anything is. */
  caption: string;
}

export interface PictureNode {
  id: string;
  kind: "kept" | "retracted" | "inserted" | "constraint";
  text: string;
  /** A last line, below the text. */
  note: string;
  sources: string[];
  location?: Location | null;
  /** Its index among the conflict's facts. */
  fact?: number;
}

export function pictureOf(conflict: Conflict, centre: number): Picture {
  const fits =
    conflict.facts.length <= WHOLE.facts && conflict.violations.length <= WHOLE.violations;
  const picture = fits ? whole(conflict) : around(conflict, centre);
  const [left, , right] = picture.columns;
  for (const node of insertions(conflict)) (left.length < right.length ? left : right).push(node);
  return picture;
}

/** The facts that break a constraint, and those that the chosen option retracts in consequence. */
function whole(conflict: Conflict): Picture {
  const { violations, facts } = conflict;
  const drawn = [...new Set([...violations.flatMap((it) => it.facts), ...retracted(conflict)])];
  const texts = drawn.map((fact) => facts[fact]?.text ?? "");
  const nodes = drawn.map((fact, place) => {
    const text = texts[place] ?? "";
    return factNode(conflict, `${fact}`, fact, narrowed(text, differences(text, texts)));
  });
  return {
    columns: [
      nodes.filter((_, place) => place % 2 === 0),
      violations.map((violation, place) => violationNode(violation, place, "")),
      nodes.filter((_, place) => place % 2 === 1),
    ],
    edges: violations.flatMap((violation, place) =>
      violation.facts.map((fact) => ({ source: `violation ${place}`, target: `${fact}` })),
    ),
    caption: "",
  };
}

/** One fact, the violations that it is in, and the facts that it disagrees with there. */
function around(conflict: Conflict, centre: number): Picture {
  const gone = retracted(conflict);
  const touching = conflict.violations
    .filter(({ facts }) => facts.includes(centre))
    .map((violation) => ({ violation, ...opponents(violation, centre, gone) }))
    // A fact goes because of one that stays, so those violations are the telling ones.
    .sort((a, b) => Number(b.anyKept) - Number(a.anyKept));
  const shown = touching.slice(0, AROUND.violations);
  const share = Math.floor(AROUND.facts / shown.length);

  const picture: Picture = { columns: [[], [], []], edges: [], caption: "" };
  const [left, middle, right] = picture.columns;
  const disputed: string[] = [];
  for (const [place, { violation, own, groups }] of shown.entries()) {
    const size = violation.facts.length + violation.omittedFacts;
    const node = violationNode(violation, place, counted(size, "fact"));
    middle.push(node);
    picture.edges.push({ source: node.id, target: "centre" });
    for (const { fact, text, count } of groups.slice(0, share)) {
      const id = `${place} ${fact}`;
      right.push(factNode(conflict, id, fact, narrowed(text, differences(text, [own])), count));
      disputed.push(...differences(own, [text]));
      picture.edges.push({ source: node.id, target: id });
    }
  }
  const text = narrowed(conflict.facts[centre]?.text ?? "", disputed);
  left.push(factNode(conflict, "centre", centre, text));

  const all = figure(conflict.facts.length + conflict.omittedFacts);
  const part = shown.length < touching.length ? `${shown.length} of its ${touching.length}` : "its";
  picture.caption = `One of ${all} facts, with ${part} violations. Click another to move there.`;
  return picture;
}

/** The other facts of a violation. Those that read alike are one entry; the kept come first. */
function opponents({ facts, texts }: Violation, centre: number, gone: Set<number>) {
  const own = texts[facts.indexOf(centre)] ?? "";
  const byText = new Map<string, { fact: number; text: string; count: number; kept: boolean }>();
  for (const [place, fact] of facts.entries()) {
    const [text = own, kept] = [texts[place], !gone.has(fact)];
    if (text === own) continue;
    const group = byText.get(`${String(kept)} ${text}`) ?? { fact, text, count: 0, kept };
    byText.set(`${String(kept)} ${text}`, { ...group, count: group.count + 1 });
  }
  const groups = [...byText.values()].sort(
    (a, b) => Number(b.kept) - Number(a.kept) || b.count - a.count,
  );
  return { own, groups, anyKept: groups.some(({ kept }) => kept) };
}

function retracted({ options, chosen }: Conflict): Set<number> {
  return new Set(options[chosen]?.retract);
}

function factNode(
  conflict: Conflict,
  id: string,
  fact: number,
  text: string,
  count = 1,
): PictureNode {
  const { sources = [], location } = conflict.facts[fact] ?? {};
  const option = conflict.options[conflict.chosen];
  const kind = option?.retract.includes(fact) ? "retracted" : "kept";
  const fate = option && (kind === "kept" ? "keep" : "− retract");
  const from = sources.length > 2 ? `${sources.length} sources` : sources.join(", ");
  const note = [fate, count > 1 ? counted(count, "row") : from].filter(Boolean).join(" · ");
  return { id, kind, text, note, sources: count > 1 ? [] : sources, location, fact };
}

function violationNode({ name, location }: Violation, place: number, note: string): PictureNode {
  return { id: `violation ${place}`, kind: "constraint", text: name, note, sources: [], location };
}

function insertions({ options, chosen }: Conflict): PictureNode[] {
  const added = (["insert", "assume"] as const).flatMap(
    (verb) => options[chosen]?.[verb].map((text) => ({ verb, text })) ?? [],
  );
  return added.slice(0, MAX_INSERTIONS).map(({ verb, text }, place) => {
    const others = place === MAX_INSERTIONS - 1 ? added.length - MAX_INSERTIONS : 0;
    const note = `+ ${verb}${others > 0 ? `, and ${figure(others)} more` : ""}`;
    return { id: `insertion ${place}`, kind: "inserted", text, note, sources: [] };
  });
}
