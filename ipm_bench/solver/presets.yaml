# The built-in variants, written as a config would write them.
pcx:
  description: Mehrotra's predictor-corrector as in PCx, the papers' baseline
pcx_gondzio:
  description: pcx with Gondzio's centrality correctors
  refiners: [gondzio]
pcx_mod:
  description: pcx with the two-phase controlled Cholesky factorisation
  newton: two_phase
hybrid:
  description: pcx with conjugate gradients under the hybrid preconditioner, 2011 heuristics
  newton: hybrid
hybrid_2007:
  description: pcx with conjugate gradients under the hybrid preconditioner, 2007 heuristics
  newton: {name: hybrid, phase_rule: 2007, column_norm: 1}
p_start:
  description: pcx from a start improved by the optimal adjustment for p coordinates
  start: p_coordinate
continued:
  description: pcx with the continued iteration
  refiners: [continued]
p_continued:
  description: pcx with the p-coordinate start and the continued iteration
  start: p_coordinate
  refiners: [continued]
auto:
  description: the fastest and most robust settings
  presolve: strong
  dualize: auto
  rescue: true
  start: {name: p_coordinate, max_iterations: 0}
  newton: {name: auto, dense_columns: flops}
  refiners: [weighted]
