[
  (fact)
  (rule)
  (denial)
  (constraint)
  (query)
  (_directive)
] @function.outer @statement.outer

(rule
  body: (_) @function.inner)

(denial
  body: (_) @function.inner)

(query
  body: (_) @function.inner)

(constraint
  body: (_) @function.inner)

(constraint
  head: (_) @function.inner
  !body)

[
  (atom)
  (compound)
] @call.outer

(arguments
  "("
  _+ @call.inner
  ")")

(arguments
  (_term) @parameter.inner @parameter.outer
  .
  ","? @parameter.outer)

(named_arguments
  (named_argument) @parameter.inner @parameter.outer
  .
  ","? @parameter.outer)

(parenthesized_formula
  (_formula) @block.inner) @block.outer

(quantification
  body: (_) @loop.inner) @loop.outer

(implication
  right: (_) @conditional.inner) @conditional.outer

[
  (line_comment)
  (block_comment)
] @comment.outer
