[
  (rule)
  (denial)
  (constraint)
  (query)
  (_directive)
  (parenthesized_formula)
  (list)
  (block_comment)
] @fold

(line_comment)+ @fold
