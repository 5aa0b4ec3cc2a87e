// Runs the TextMate grammars through the tokenizer that VS Code uses.
import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (name) =>
  JSON.parse(fs.readFileSync(new URL(`../../../editors/vscode/${name}`, import.meta.url), "utf8"));

const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
await oniguruma.loadWASM(fs.readFileSync(wasm));

const grammars = {
  "source.alp": read("syntaxes/alp.tmLanguage.json"),
  "markdown.alp.codeblock": read("syntaxes/markdown.tmLanguage.json"),
  "text.html.markdown": { scopeName: "text.html.markdown", patterns: [] },
};
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => grammars[scope],
  getInjections: (scope) => (scope === "text.html.markdown" ? ["markdown.alp.codeblock"] : []),
});

/** The innermost scope of the last token with this text. */
async function scopeOf(wanted, text, language = "source.alp") {
  const grammar = await registry.loadGrammar(language);
  let state = textmate.INITIAL;
  let found;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    found = tokens.findLast((t) => line.slice(t.startIndex, t.endIndex) === wanted) ?? found;
  }
  return found?.scopes.at(-1).replace(/\.alp$/, "");
}

const cases = [
  ["one: p(X) -> q(X).", "one", "entity.name.type.label"],
  ["one :- p(X).", "one", "constant.other.symbol"],
  ["forall X: p(X).", "forall", "keyword.control.quantifier"],
  ["∀X (p(X) → ∃Y q(Y)).", "Y", "variable.other"],
  ["p (a).", "p", "entity.name.function"],
  ["lives(zoë, 東京).", "東京", "constant.other.symbol"],
  ["p(n₁).", "n₁", "constant.other.symbol"],
  ["p(1.50).", "1.50", "constant.numeric"],
  [":- X in 1..8.", "..", "keyword.operator.arithmetic"],
  [":- X =/= Y.", "=/=", "keyword.operator.comparison"],
  [":- X #\\= Y.", "#\\=", "keyword.operator.comparison"],
  [":- X =< Y.", "=<", "keyword.operator.comparison"],
  ["p <-> q.", "<->", "keyword.control.connective"],
  [":- \\+ p.", "\\+", "keyword.control.negation"],
  [":- nothing.", "nothing", "constant.other.symbol"],
  ['p("50% off").', "50% off", "string.quoted.double"],
  ['p("open\nq(a).', "q", "entity.name.function"],
  ["/* a\nb */ p(a).", "b ", "comment.block"],
  [":- flight{code: C}.", "code", "variable.other.property"],
  ["#source web trust 5.", "trust", "keyword.other"],
  ["#source web trust 5.\np(trust).", "trust", "constant.other.symbol"],
  ["#prefer votes.", "votes", "support.constant.criterion"],
  ["#prefer votes\np(a).", "p", "entity.name.function"],
  ['#load f(time) from "f.csv".', "time", "constant.other.symbol"],
  ['#load f from "f.csv" time seen.', "time", "keyword.other"],
  ["#type sale: date text, sold timestamp.", "timestamp", "support.type"],
  ["#type sale: date text, sold timestamp.", "date", "constant.other.symbol"],
  ["#references sale: shop -> shop: id.", "#references", "keyword.control.directive"],
  [":- #sum(A: p(A)) > 3.", "#sum", "support.function.builtin"],
  [":- p(X), #length(X) / 2 > 3.", "/", "keyword.operator.arithmetic"],
  ["#abducible p/1.", "p", "entity.name.function"],
];
for (const [text, token, scope] of cases) {
  test(`${token} in ${JSON.stringify(text)} is ${scope}`, async () => {
    assert.equal(await scopeOf(token, text), scope);
  });
}

test("a Markdown fence marked alp is highlighted, and only to its end", async () => {
  const page = "```alp\np(X) /* open\n```\nY";
  assert.equal(await scopeOf("X", page, "text.html.markdown"), "variable.other");
  assert.equal(await scopeOf("Y", page, "text.html.markdown"), "text.html.markdown");
  assert.equal(await scopeOf("X", "```alpine\nX\n```", "text.html.markdown"), "text.html.markdown");
});
