// The repair explorer's page: its header, and what it shows in each state.
import { render } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf } from "../src/messages";
import type { State } from "../src/protocol";
import { ConflictList } from "./ConflictList";
import { ConflictView } from "./ConflictView";
import { type Act, call, connect, useAnswer } from "./host";
import { sourceColours, Sources } from "./Sources";
import "./style.css";
import { counted } from "./words";

const MOST_REMARKS = 3;

const explanations: Record<State["status"], string> = {
  idle: "Compute the repairs to see the conflicts here.",
  consistent: "Every constraint holds. There is nothing to repair.",
  repairable: "",
  unrepairable: "No change can satisfy every constraint. The Problems view names those that clash.",
  floundered:
    "A negation was reached with a variable that has no value. The Problems view shows where.",
  invalid: "The file has errors. The Problems view lists them.",
  unknown: "The solve stopped before anything was proved.",
};

connect((state, name) => {
  const page = state ? (
    <Page key={state.root} state={state} name={name} />
  ) : (
    <p class="empty">Open an .alp file to explore its repairs.</p>
  );
  render(page, document.body);
});

function Page({ state, name }: { state: State; name?: string }) {
  const [refusal, setRefusal] = useState<string>();
  useEffect(() => setRefusal(undefined), [state.result]);
  const act: Act = (command, rest) => {
    setRefusal(undefined);
    call(state.root, command, rest).catch((error: unknown) => setRefusal(messageOf(error)));
  };

  return (
    <>
      <Header state={state} name={name} act={act} />
      <p class="notice refusal" role="alert" hidden={!refusal}>
        {refusal}
      </p>
      {state.remarks.slice(0, MOST_REMARKS).map((remark) => (
        <p key={remark} class="notice">
          {remark}
        </p>
      ))}
      {state.remarks.length > MOST_REMARKS && (
        <p class="notice">The Problems view has {state.remarks.length - MOST_REMARKS} more.</p>
      )}
      {state.stale && !state.running && (
        <p class="notice">
          The text has changed. These repairs are out of date and cannot be applied.
        </p>
      )}
      {state.conflicts > 0 ? (
        <Repairs state={state} act={act} />
      ) : (
        !state.running && !state.stale && <p class="empty">{explanations[state.status]}</p>
      )}
    </>
  );
}

function Header({ state, name, act }: { state: State; name?: string; act: Act }) {
  const idle = state.status === "idle" && !state.running;
  return (
    <header>
      <h1 role="status">{idle ? name : state.title}</h1>
      {state.running && (
        <progress {...(state.total > 0 && { value: state.done, max: state.total })} />
      )}
      <label>
        Prefer{" "}
        <select
          value={state.criterion}
          onChange={(event) => act("setCriterion", { criterion: event.currentTarget.value })}
        >
          {state.criteria.map((criterion) => (
            <option key={criterion}>{criterion}</option>
          ))}
        </select>
      </label>
      {state.running ? (
        <button onClick={() => act("cancel", {})}>Cancel</button>
      ) : (
        (idle || state.stale || state.status === "unknown") && (
          <button class="primary" onClick={() => act("compute", {})}>
            Compute repairs
          </button>
        )
      )}
    </header>
  );
}

function Repairs({ state, act }: { state: State; act: Act }) {
  const summary = useAnswer(state, "summary", {}).answer;
  const names = summary?.sources.map(({ name }) => name) ?? [];
  const colours = useMemo(() => sourceColours(names), [JSON.stringify(names)]);
  // Kept here as well as in the server, so that a held arrow key does not wait for each answer.
  const [selected, setSelected] = useState(state.selected ?? 0);
  useEffect(() => setSelected(state.selected ?? 0), [state.selected, state.result]);
  if (!summary) return null;

  const result = summary.result;
  const conflict = Math.min(selected, state.conflicts - 1);
  const select = (next: number) => {
    setSelected(next);
    act("select", { conflict: next });
  };
  return (
    <main class={state.stale ? "stale" : undefined}>
      <ConflictList state={state} summary={summary} selected={conflict} onSelect={select} />
      <ConflictView state={state} conflict={conflict} colours={colours} act={act} />
      <section
        class="whole"
        aria-label="The whole repair"
        hidden={summary.retracted + summary.inserted === 0}
      >
        <div class="bar">
          <h2>
            In all: {counted(summary.retracted, "retraction")},{" "}
            {counted(summary.inserted, "insertion")}
          </h2>
          <button disabled={state.stale} onClick={() => act("preview", { result, all: true })}>
            Preview all
          </button>
          <button disabled={state.stale} onClick={() => act("applyAll", { result })}>
            Apply all
          </button>
        </div>
        <Sources summary={summary} colours={colours} />
      </section>
    </main>
  );
}
