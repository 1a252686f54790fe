# Velazco, Oliveira and Campos, "Heuristics for implementation of a hybrid preconditioner for
# interior-point methods": the 2007 heuristics, each of the two changes alone, and both.
# The paper's list of LPs is lost from our copy; these are the NUG and QAP LPs that we have.
instances: [nug05, nug06, nug07, qap8, scr15, chr22b, chr25a, els19, scr20, qap12, qap15]
variants:
  hybrid_2007: {}
  rule_2011:
    extends: hybrid_2007
    newton: {phase_rule: 2011}
  norm_2:
    extends: hybrid_2007
    newton: {column_norm: 2}
  hybrid: {}
time_limit: 30
missing: skip
tables: [hybrid, summary]
overrides:  # The paper starts NUG15 at eta = Mel + 100, and its Mel is 60.
  qap15: {variants: {"*": {newton.eta: 160}}}
