// Values for the chosen option's invented variables, and the buttons that preview and apply it.
import { useEffect, useRef, useState } from "preact/hooks";
import type { CheckedValues, Conflict, Option, State } from "../src/protocol";
import { type Act, call } from "./host";

interface Props {
  state: State;
  conflict: Conflict;
  option: Option;
  waiting: boolean;
  act: Act;
}

export function ApplyForm({ state, conflict, option, waiting, act }: Props) {
  const target = { result: conflict.result, conflict: conflict.conflict };
  const [values, setValues] = useState(conflict.values);
  const [checked, setChecked] = useState<CheckedValues>();
  const lastCheck = useRef(0);

  useEffect(() => {
    if (option.variables.length === 0 || state.stale) return;
    const check = ++lastCheck.current;
    void call(state.root, "setValues", { ...target, values })
      .catch(() => undefined)
      .then((answer) => {
        if (check === lastCheck.current) setChecked(answer);
      });
  }, [values, conflict.result, state.stale]);

  // An option that only assumes explains something; there is nothing to write.
  const edits = option.retractions + option.insert.length > 0;
  const blocked = state.stale || checked?.valid === false;
  return (
    <fieldset class="apply" disabled={waiting}>
      {option.variables.map((variable) => (
        <div key={variable} class="value" hidden={!edits}>
          <label>
            <code>{variable} = </code>
            <input
              aria-label={`Value of ${variable}`}
              aria-invalid={checked?.errors[variable] !== undefined}
              spellcheck={false}
              placeholder={checked?.values[variable]}
              value={values[variable] ?? ""}
              onInput={(event) => setValues({ ...values, [variable]: event.currentTarget.value })}
            />
          </label>
          <span role="alert">{checked?.errors[variable]}</span>
        </div>
      ))}
      <div class="bar">
        <button
          class="primary"
          hidden={!edits}
          disabled={blocked}
          onClick={() => act("apply", { ...target, option: conflict.chosen, values })}
        >
          Apply option {conflict.chosen + 1}
        </button>
        <button hidden={!edits} disabled={blocked} onClick={() => act("preview", target)}>
          Preview
        </button>
        <button
          disabled={state.stale}
          onClick={() => act("show", { ...target, kind: "derivation" })}
        >
          Why?
        </button>
      </div>
    </fieldset>
  );
}
