// One conflict: its graph, its options side by side, and the form that applies the chosen one.
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Conflict, State } from "../src/protocol";
import { ApplyForm } from "./ApplyForm";
import { Graph } from "./Graph";
import { type Act, reveal, useAnswer } from "./host";
import { Options, rowsOf } from "./Options";
import type { Colours } from "./Sources";
import { counted, figure } from "./words";

const FACTS_FETCHED = 2000;

interface Props {
  state: State;
  colours: Colours;
  act: Act;
}

export function ConflictView({ conflict, ...props }: Props & { conflict: number }) {
  const { answer, error } = useAnswer(props.state, "conflict", { conflict, limit: FACTS_FETCHED });
  return (
    <section class="conflict" aria-label="The selected conflict">
      {error && <p class="notice">{error}</p>}
      {answer && <Parts key={answer.conflict} conflict={answer} {...props} />}
    </section>
  );
}

function Parts({ state, conflict, colours, act }: Props & { conflict: Conflict }) {
  const option = conflict.options[conflict.chosen];
  const rows = useMemo(() => rowsOf(conflict), [conflict]);
  const [clicked, setClicked] = useState<{ result: number; fact: number }>();
  const centre =
    clicked?.result === conflict.result
      ? clicked.fact
      : (rows.find((row) => row.fact)?.fact?.index ?? 0);
  const target = { result: conflict.result, conflict: conflict.conflict };

  // Until the server confirms a choice, the form still belongs to the option before it.
  const [wanted, setWanted] = useState(conflict.chosen);
  useEffect(() => setWanted(conflict.chosen), [conflict.chosen, conflict.result]);

  function onChoose(next: number): void {
    setWanted(next);
    act("choose", { ...target, option: next });
  }

  function onFact(fact: number): void {
    setClicked({ result: conflict.result, fact });
    reveal(conflict.facts[fact]?.location);
  }

  return (
    <>
      {conflict.violations.length > 0 && (
        <Graph conflict={conflict} centre={centre} colours={colours} onFact={onFact} />
      )}
      <h2>{optionsHeading(conflict)}</h2>
      {option && (
        <>
          <Options
            conflict={conflict}
            rows={rows}
            chosen={wanted}
            colours={colours}
            onFact={onFact}
            onChoose={onChoose}
          />
          <ApplyForm
            key={`${conflict.chosen} ${option.title}`}
            state={state}
            conflict={conflict}
            option={option}
            waiting={wanted !== conflict.chosen}
            act={act}
          />
        </>
      )}
    </>
  );
}

function optionsHeading({ options, count }: Conflict): string {
  if (options.length === 0)
    return "The solve stopped before it proved an option for this conflict.";
  if (count === String(options.length)) return counted(options.length, "option");
  const all = count !== null && count.length <= 12 ? ` of ${figure(Number(count))}` : "";
  return `The first ${figure(options.length)}${all} options`;
}
