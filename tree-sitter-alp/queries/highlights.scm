; Where two patterns capture one node, the later wins.

[
  (line_comment)
  (block_comment)
] @comment

(string) @string

(number) @number

(variable) @variable

(wildcard) @variable.builtin

(variables
  (variable) @variable.parameter)

(symbol
  (identifier) @constant)

((symbol
  (identifier) @constant.builtin)
  (#eq? @constant.builtin "null"))

(compound
  name: (identifier) @constructor)

((compound
  name: (identifier) @function.builtin)
  (#eq? @function.builtin "abs"))

(_
  function: _ @function.builtin)

(atom
  name: (identifier) @function.call)

(rule
  head: (atom
    name: (identifier) @function))

(signature
  name: (identifier) @function)

(_
  relation: (identifier) @function)

((atom
  name: (identifier) @boolean
  !arguments)
  (#any-of? @boolean "true" "false"))

((rule
  head: (atom
    name: (identifier) @keyword
    !arguments))
  (#eq? @keyword "ic"))

((fact
  atom: (atom
    name: (identifier) @keyword
    arguments: (arguments
      .
      (_)
      .)))
  (#any-of? @keyword "abducible" "abducibles" "abducible_predicate" "defined"))

(label
  name: (_) @label)

(columns
  (_) @property)

(named_argument
  column: (_) @property)

(reference_directive
  target: (identifier) @function)

(typed_column
  column: (_) @property
  type: (_) @type.builtin)

(load_clause
  name: (_) @property)

(load_option
  name: (_) @property)

(source_directive
  name: (_) @module)

(prefer_directive
  criterion: (_) @constant.builtin)

(_
  path: (string) @string.special.path)

[
  "#abducible"
  "#defined"
  "#fd"
  "#fixed"
  "#key"
  "#no_insert"
  "#no_retract"
  "#prefer"
  "#references"
  "#relation"
  "#required"
  "#source"
  "#type"
  "#unique"
] @keyword.directive

[
  "#include"
  "#load"
] @keyword.import

[
  "from"
  "source"
  "table"
  "time"
  "trust"
  "with"
  "forall"
  "exists"
  "∀"
  "∃"
] @keyword

(_
  operator: _ @operator)

[
  ":-"
  "<-"
  "←"
  "?-"
  "->"
  "→"
  "="
  "-"
  ".."
  "/"
  "@"
] @operator

[
  "not"
  "in"
  "is"
  "mod"
] @keyword.operator

[
  "("
  ")"
  "["
  "]"
  "{"
  "}"
] @punctuation.bracket

[
  ","
  "."
  ":"
  "|"
] @punctuation.delimiter
