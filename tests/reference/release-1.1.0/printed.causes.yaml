causes:
  - table: shape
    method: logit
    measure: length
    estimand: reliability
    cause: reading
    note: The value is made up.
