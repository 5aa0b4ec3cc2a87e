// A conflict's options side by side: a column for each option, and a row for each fact.
import { useEffect, useRef, useState } from "preact/hooks";
import type { Conflict, Fact } from "../src/protocol";
import { type Colours, SourceName } from "./Sources";
import { counted, figure } from "./words";

const ROWS_AT_A_TIME = 50;

type Change = "retract" | "insert" | "assume";

interface Row {
  text: string;
  /** An existing fact, with its index in the conflict. */
  fact?: Fact & { index: number };
  /** What each option does to it. */
  changes: (Change | undefined)[];
}

interface Props {
  conflict: Conflict;
  rows: Row[];
  chosen: number;
  colours: Colours;
  onFact: (fact: number) => void;
  onChoose: (option: number) => void;
}

export function Options({ conflict, rows, chosen, colours, onFact, onChoose }: Props) {
  const { options, omittedFacts } = conflict;

  const [shown, setShown] = useState(ROWS_AT_A_TIME);
  const column = (option: number) => (option === chosen ? "chosen" : undefined);
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (box.current) showChosenColumn(box.current);
  }, [chosen]);

  return (
    <div class="options" ref={box}>
      <table>
        <thead>
          <tr>
            <th scope="col">Fact</th>
            {options.map((option, index) => (
              <th key={index} scope="col" class={column(index)} title={option.title}>
                <label>
                  <input
                    type="radio"
                    name="option"
                    aria-label={`Option ${index + 1}: ${option.title}`}
                    checked={index === chosen}
                    onChange={() => onChoose(index)}
                  />
                  {index + 1}
                  <small>
                    {counted(
                      option.retractions + option.insert.length + option.assume.length,
                      "change",
                    )}
                  </small>
                </label>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map(({ text, fact, changes }, row) => (
            <tr key={row}>
              <th scope="row" title={text}>
                {fact ? (
                  <button class="link" onClick={() => onFact(fact.index)}>
                    <code>{text}</code>
                  </button>
                ) : (
                  <code>{text}</code>
                )}
                {fact && fact.sources.length > 2 ? (
                  <span class="source" title={fact.sources.join(", ")}>
                    {fact.sources.length} sources
                  </span>
                ) : (
                  fact?.sources.map((name) => (
                    <SourceName key={name} name={name} colours={colours} />
                  ))
                )}
              </th>
              {changes.map((change, option) => (
                <td key={option} class={column(option)} onClick={() => onChoose(option)}>
                  <span class={change ?? "keep"}>
                    {change ? `${change === "retract" ? "−" : "+"} ${change}` : fact && "keep"}
                  </span>
                </td>
              ))}
            </tr>
          ))}
          {options.some(({ where }) => where.length > 0) && (
            <tr>
              <th scope="row">where</th>
              {options.map(({ where }, option) => (
                <td key={option} class={column(option)} onClick={() => onChoose(option)}>
                  {where.map((condition) => (
                    <code key={condition}>{condition}</code>
                  ))}
                </td>
              ))}
            </tr>
          )}
        </tbody>
      </table>
      {rows.length > shown ? (
        <button class="link more" onClick={() => setShown(shown + 4 * ROWS_AT_A_TIME)}>
          Show more of the other {figure(rows.length - shown + omittedFacts)} facts
        </button>
      ) : (
        omittedFacts > 0 && (
          <p class="more">
            Preview shows the changes to the other {counted(omittedFacts, "fact")}.
          </p>
        )
      )}
    </div>
  );
}

/** The rows on which the options disagree come first, since the choice lies in those. */
export function rowsOf({ facts, options }: Conflict): Row[] {
  const retracted = options.map(({ retract }) => new Set(retract));
  const rows: Row[] = facts.map((fact, index) => ({
    text: fact.text,
    fact: { ...fact, index },
    changes: retracted.map((set) => (set.has(index) ? "retract" : undefined)),
  }));
  for (const verb of ["insert", "assume"] as const) {
    const added = options.map((option) => new Set(option[verb]));
    for (const text of new Set(options.flatMap((option) => option[verb]))) {
      rows.push({ text, changes: added.map((set) => (set.has(text) ? verb : undefined)) });
    }
  }
  const rank = ({ changes }: Row) => (new Set(changes).size > 1 ? 0 : changes[0] ? 1 : 2);
  return rows.sort((a, b) => rank(a) - rank(b));
}

/** Scrolls sideways only; `scrollIntoView` would move the whole page too. */
function showChosenColumn(box: HTMLElement): void {
  const labels = box.querySelector<HTMLElement>("thead th");
  const chosen = box.querySelector<HTMLElement>("thead .chosen");
  if (!labels || !chosen) return;
  const right = chosen.offsetLeft + chosen.offsetWidth - box.clientWidth;
  box.scrollLeft = Math.min(
    chosen.offsetLeft - labels.offsetWidth,
    Math.max(box.scrollLeft, right),
  );
}
