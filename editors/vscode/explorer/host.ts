// The page's line to the extension: calls to the server, and the state that it pushes.
import { useEffect, useState } from "preact/hooks";
import { type FromPage, messageOf, type PageCommand, type ToPage } from "../src/messages";
import type { Answer, Arguments, Location, State } from "../src/protocol";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const extension = acquireVsCodeApi();
const waiting = new Map<number, (reply: { answer?: unknown; error?: string }) => void>();
let lastId = 0;

/** Runs a command for the user, who is shown its refusal. */
export type Act = <C extends PageCommand>(command: C, rest: Arguments<C>) => void;

interface Reply<C extends PageCommand> {
  answer?: Answer<C>;
  /** The arguments that `answer` belongs to, which lag behind the latest ones. */
  asked?: Arguments<C>;
  error?: string;
}

export function connect(onState: (state?: State, name?: string) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
    if (data.type === "state") {
      onState(data.state, data.name);
    } else {
      waiting.get(data.id)?.(data);
      waiting.delete(data.id);
    }
  });
  extension.postMessage({ type: "ready" });
}

export function call<C extends PageCommand>(
  root: string,
  command: C,
  rest: Arguments<C>,
): Promise<Answer<C>> {
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, ({ answer, error }) => {
      if (error === undefined) resolve(answer as Answer<C>);
      else reject(new Error(error));
    });
    extension.postMessage({ type: "call", id: lastId, root, command, with: rest });
  });
}

export function reveal(location: Location | null | undefined): void {
  if (location) extension.postMessage({ type: "reveal", location });
}

/** Asks again whenever the state changes. The last answer stays meanwhile, so nothing flickers. */
export function useAnswer<C extends PageCommand>(
  { root, revision }: State,
  command: C,
  rest: Arguments<C>,
): Reply<C> {
  const [reply, setReply] = useState<Reply<C>>({});
  useEffect(() => {
    let wanted = true;
    void call(root, command, rest)
      .then(
        (answer) => ({ answer, asked: rest }),
        (error: unknown) => ({ error: messageOf(error) }),
      )
      .then((latest) => {
        if (wanted) setReply(latest);
      });
    return () => {
      wanted = false;
    };
  }, [root, revision, command, JSON.stringify(rest)]);
  return reply;
}
