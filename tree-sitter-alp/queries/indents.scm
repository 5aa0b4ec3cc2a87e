[
  (rule)
  (denial)
  (constraint)
  (query)
  (_directive)
  (arguments)
  (named_arguments)
  (list)
  (parenthesized_formula)
  (parenthesized_term)
] @indent.begin

[
  ")"
  "]"
  "}"
] @indent.branch @indent.end

"." @indent.end

[
  (block_comment)
  (ERROR)
] @indent.auto
