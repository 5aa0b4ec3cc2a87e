// One conflict: its graph, its options side by side, and the form that applies the chosen one.
import { useState } from "preact/hooks";
import type { Conflict, State } from "../src/protocol";
import { ApplyForm } from "./ApplyForm";
import { Graph } from "./Graph";
import { type Act, reveal, useAnswer } from "./host";
import { Options } from "./Options";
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
  const [clicked, setClicked] = useState<number>();
  const target = { result: conflict.result, conflict: conflict.conflict };

  function onFact(fact: number): void {
    setClicked(fact);
    reveal(conflict.facts[fact]?.location);
  }

  return (
    <>
      <Graph conflict={conflict} centre={clicked ?? option?.retract[0] ?? 0} colours={colours} />
      <h2>{optionsHeading(conflict)}</h2>
      {option && (
        <>
          <Options
            conflict={conflict}
            colours={colours}
            onFact={onFact}
            onChoose={(next) => act("choose", { ...target, option: next })}
          />
          <ApplyForm
            key={`${conflict.chosen} ${option.title}`}
            state={state}
            conflict={conflict}
            option={option}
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
