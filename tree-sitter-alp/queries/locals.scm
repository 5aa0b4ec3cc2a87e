[
  (fact)
  (rule)
  (denial)
  (constraint)
  (query)
  (quantification)
] @local.scope

(variables
  (variable) @local.definition.parameter)

(rule
  head: (atom
    arguments: (arguments
      (variable) @local.definition.parameter)))

(variable) @local.reference
