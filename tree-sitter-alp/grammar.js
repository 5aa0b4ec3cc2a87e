/**
 * @file The syntax of ALP: abductive logic programs and databases with constraints.
 * @license MIT OR Apache-2.0
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PRECEDENCE = {
  quantifier: 1,
  equivalence: 2,
  implication: 3,
  disjunction: 4,
  conjunction: 5,
  negation: 6,
  sum: 7,
  product: 8,
  sign: 9,
};

const COMPARISONS = [
  ["=", "is", "#="],
  ["\\=", "!=", "=/=", "#\\=", "≠"],
  ["<", "#<"],
  ["=<", "<=", "#=<", "≤"],
  [">", "#>"],
  [">=", "#>=", "≥"],
].flat();

const IF = choice(":-", "<-", "←");

/** @param {RuleOrLiteral} item */
const commaSeparated = (item) => seq(item, repeat(seq(",", item)));

/**
 * @param {RuleOrLiteral} operand
 * @param {RuleOrLiteral[]} operators
 */
const infix = (operand, operators) =>
  seq(field("left", operand), field("operator", choice(...operators)), field("right", operand));

export default grammar({
  name: "alp",

  extras: ($) => [/[\t-\r\p{Zs}\u0085\u2028\u2029\uFEFF]/u, $.line_comment, $.block_comment],

  word: ($) => $.identifier,

  supertypes: ($) => [$._statement, $._directive, $._formula, $._term],

  inline: ($) => [$._name, $._word],

  // `(f(a))` is a formula or a term; only what follows the bracket tells.
  conflicts: ($) => [
    [$.atom, $.symbol],
    [$.atom, $.compound],
    [$._formula, $._term],
  ],

  rules: {
    source_file: ($) => repeat(choice($._statement, $._directive)),

    _statement: ($) => choice($.fact, $.rule, $.denial, $.constraint, $.query),

    fact: ($) =>
      prec(1, seq(field("atom", $.atom), optional(seq("@", field("time", $._term))), ".")),

    rule: ($) => prec(1, seq(field("head", $.atom), IF, field("body", $._formula), ".")),

    denial: ($) => seq(optional(field("label", $.label)), IF, field("body", $._formula), "."),

    constraint: ($) =>
      seq(
        optional(field("label", $.label)),
        field("head", $._formula),
        optional(seq(IF, field("body", $._formula))),
        ".",
      ),

    query: ($) => seq("?-", field("body", $._formula), "."),

    label: ($) => seq(field("name", $._name), ":"),

    _directive: ($) =>
      choice(
        $.declaration_directive,
        $.restriction_directive,
        $.prefer_directive,
        $.source_directive,
        $.include_directive,
        $.relation_directive,
        $.key_directive,
        $.dependency_directive,
        $.column_directive,
        $.reference_directive,
        $.type_directive,
        $.load_directive,
      ),

    declaration_directive: ($) =>
      seq(
        field("keyword", choice("#abducible", "#defined")),
        field("predicate", choice($.signature, $.atom)),
        ".",
      ),

    restriction_directive: ($) =>
      seq(
        field("keyword", choice("#fixed", "#no_insert", "#no_retract")),
        field("predicate", choice($.signature, $.atom)),
        ".",
      ),

    prefer_directive: ($) => seq("#prefer", field("criterion", $._name), "."),

    source_directive: ($) =>
      seq("#source", field("name", $._word), optional(seq("trust", field("trust", $._term))), "."),

    include_directive: ($) => seq("#include", field("path", $.string), "."),

    relation_directive: ($) =>
      seq("#relation", field("relation", $._name), "(", field("columns", $.columns), ")", "."),

    key_directive: ($) =>
      seq("#key", field("relation", $._name), ":", field("columns", $.columns), "."),

    dependency_directive: ($) =>
      seq(
        "#fd",
        field("relation", $._name),
        ":",
        field("from", $.columns),
        choice("->", "→"),
        field("to", $.columns),
        ".",
      ),

    column_directive: ($) =>
      seq(
        field("keyword", choice("#unique", "#required")),
        field("relation", $._name),
        ":",
        field("columns", $.columns),
        ".",
      ),

    reference_directive: ($) =>
      seq(
        "#references",
        field("relation", $._name),
        ":",
        field("from", $.columns),
        choice("->", "→"),
        field("target", $._name),
        ":",
        field("to", $.columns),
        ".",
      ),

    type_directive: ($) =>
      seq("#type", field("relation", $._name), ":", commaSeparated($.typed_column), "."),

    typed_column: ($) => seq(field("column", $._word), field("type", $._word)),

    load_directive: ($) =>
      seq(
        "#load",
        field("relation", $._name),
        optional(seq("(", field("columns", $.columns), ")")),
        "from",
        field("path", $.string),
        repeat($.load_clause),
        optional(seq("with", commaSeparated($.load_option))),
        ".",
      ),

    load_clause: ($) =>
      seq(field("keyword", choice("table", "source", "time")), field("name", $._word)),

    load_option: ($) => seq(field("name", $._name), "=", field("value", $._term)),

    columns: ($) => commaSeparated($._word),

    // A symbol is never divided, so where a signature may stand, a name and a slash begin one.
    signature: ($) => prec(1, seq(field("name", $._name), "/", field("arity", $.number))),

    _formula: ($) =>
      choice(
        $.atom,
        $.call,
        $.comparison,
        $.membership,
        $.negation,
        $.conjunction,
        $.disjunction,
        $.implication,
        $.equivalence,
        $.quantification,
        $.parenthesized_formula,
      ),

    atom: ($) =>
      seq(
        field("name", $._name),
        optional(field("arguments", choice($.arguments, $.named_arguments))),
      ),

    // A signature stands here, and in a list, in declarations such as `abducible(p/1)`.
    arguments: ($) => seq("(", commaSeparated(choice($._term, $.signature)), ")"),

    named_arguments: ($) => seq("{", commaSeparated($.named_argument), "}"),

    named_argument: ($) => seq(field("column", $._word), ":", field("value", $._term)),

    comparison: ($) => infix($._term, COMPARISONS),

    membership: ($) => seq(field("element", $._term), "in", field("set", choice($.range, $.list))),

    range: ($) => seq(field("low", $._term), "..", field("high", $._term)),

    negation: ($) =>
      prec(
        PRECEDENCE.negation,
        seq(field("operator", choice("not", "\\+", "¬")), field("operand", $._formula)),
      ),

    conjunction: ($) => prec.left(PRECEDENCE.conjunction, infix($._formula, [",", "&", "∧"])),

    disjunction: ($) => prec.left(PRECEDENCE.disjunction, infix($._formula, [";", "∨"])),

    implication: ($) => prec.right(PRECEDENCE.implication, infix($._formula, ["->", "→"])),

    equivalence: ($) => prec.right(PRECEDENCE.equivalence, infix($._formula, ["<->", "↔"])),

    quantification: ($) => {
      const prefix = seq(
        field("quantifier", choice("forall", "∀", "exists", "∃")),
        field("variables", $.variables),
      );
      return choice(
        prec.right(PRECEDENCE.quantifier, seq(prefix, ":", field("body", $._formula))),
        prec(PRECEDENCE.negation, seq(prefix, field("body", $._formula))),
      );
    },

    variables: ($) => commaSeparated($.variable),

    // The precedence keeps `(p) <- q` from being read as `(p) < -q`.
    parenthesized_formula: ($) => prec.dynamic(1, seq("(", $._formula, ")")),

    _term: ($) =>
      choice(
        $.variable,
        $.wildcard,
        $.symbol,
        $.number,
        $.compound,
        $.call,
        $.aggregate,
        $.list,
        $.arithmetic,
        $.negative,
        $.parenthesized_term,
      ),

    symbol: ($) => $._name,

    compound: ($) => seq(field("name", $._name), field("arguments", $.arguments)),

    call: ($) =>
      seq(
        field("function", $.function),
        token.immediate("("),
        commaSeparated(field("argument", $._term)),
        ")",
      ),

    aggregate: ($) =>
      seq(
        choice(
          seq(field("function", "#count"), token.immediate("(")),
          seq(
            field("function", choice("#sum", "#min", "#max")),
            token.immediate("("),
            field("value", $._term),
            ":",
          ),
        ),
        field("body", $._formula),
        ")",
      ),

    list: ($) =>
      seq(
        "[",
        optional(
          seq(
            commaSeparated(field("element", choice($._term, $.signature))),
            optional(seq("|", field("tail", $._term))),
          ),
        ),
        "]",
      ),

    arithmetic: ($) =>
      choice(
        prec.left(PRECEDENCE.sum, infix($._term, ["+", "-"])),
        prec.left(PRECEDENCE.product, infix($._term, ["*", "/", "//", "mod"])),
      ),

    negative: ($) => prec(PRECEDENCE.sign, seq("-", field("operand", $._term))),

    parenthesized_term: ($) => seq("(", $._term, ")"),

    _name: ($) => choice($.identifier, $.string),

    // Columns, tables and sources are named outside the program, so any case will do.
    _word: ($) => choice($.identifier, $.string, alias($.variable, $.identifier)),

    identifier: () => /[\p{Ll}\p{Lo}\p{Lm}][\p{L}\p{M}\p{Nd}_₀-₉]*/u,

    function: () => /#\p{L}[\p{L}\p{M}\p{Nd}_₀-₉]*/u,

    variable: () => /[\p{Lu}\p{Lt}][\p{L}\p{M}\p{Nd}_₀-₉]*|_[\p{L}\p{M}\p{Nd}_₀-₉]+/u,

    wildcard: () => "_",

    number: () => /[0-9]+(\.[0-9]+)?/,

    string: () => token(choice(/"([^"\\\r\n]|\\[^\r\n]|"")*"/, /'([^'\\\r\n]|\\[^\r\n]|'')*'/)),

    line_comment: () => /%[^\r\n]*/,

    block_comment: () => /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
  },
});
