# Berti, Ghidini and Oliveira, "Técnicas para redução do número de iterações no método de pontos
# interiores": the p-coordinate start and the continued iteration together. bl, bl2, ex05, ex06 and
# ex09 are not available. ../fewer-iterations.yaml takes the techniques apart.
instances: [
  80bau3b, dfl001, fit2d, fit2p, maros-r7, pilot87, stocfor3, woodw,
  cre-a, cre-b, cre-c, cre-d, ken-11, ken-13, ken-18, osa-07, osa-14, osa-30, osa-60,
  pds-06, pds-10, pds-20, co5, co9, cq9, ge, nl,
  els19, chr25a, chr22b, scr15, scr20, rou20, kra30a, kra30b, ste36a, ste36b, ste36c,
]
variants:
  pcx: {}
  paper:                   # the continued iteration as printed, tuned for each LP as in the paper
    extends: p_continued
    refiners: {continued: {form: printed}}
  paper_projected:         # the same tuning, in the form that keeps both feasibility equations
    extends: p_continued
  p_continued: {}          # that form, with one setting for all
time_limit: 20
missing: skip
tables: [fewer_iterations, summary]
overrides:  # p and the window, from the paper's table 1
  80bau3b: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  dfl001: {variants: {"paper*": {start.p: 4, refiners.continued.window: [5, 10]}}}
  fit2d: {variants: {"paper*": {start.p: 2, refiners.continued.window: [5, 10]}}}
  fit2p: {variants: {"paper*": {start.p: 4, refiners.continued.window: [5, 10]}}}
  maros-r7: {variants: {"paper*": {start.p: 4, refiners.continued.window: [1, 5]}}}
  pilot87: {variants: {"paper*": {start.p: 4, refiners.continued.window: [5, 10]}}}
  stocfor3: {variants: {"paper*": {start.p: 10, refiners.continued.window: [1, 5]}}}
  woodw: {variants: {"paper*": {start.p: 4, refiners.continued.window: [5, 10]}}}
  cre-a: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  cre-b: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  cre-c: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  cre-d: {variants: {"paper*": {start.p: 8, refiners.continued.window: [6, 8]}}}
  ken-11: {variants: {"paper*": {start.p: 8, refiners.continued.window: [6, 8]}}}
  ken-13: {variants: {"paper*": {start.p: 10, refiners.continued.window: [6, 8]}}}
  ken-18: {variants: {"paper*": {start.p: 20, refiners.continued.window: [6, 8]}}}
  osa-07: {variants: {"paper*": {start.p: 4, refiners.continued.window: [6, 8]}}}
  osa-14: {variants: {"paper*": {start.p: 8, refiners.continued.window: [1, 5]}}}
  osa-30: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  osa-60: {variants: {"paper*": {start.p: 8, refiners.continued.window: [1, 5]}}}
  pds-06: {variants: {"paper*": {start.p: 8, refiners.continued.window: [1, 5]}}}
  pds-10: {variants: {"paper*": {start.p: 10, refiners.continued.window: [6, 8]}}}
  pds-20: {variants: {"paper*": {start.p: 20, refiners.continued.window: [6, 8]}}}
  co5: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  co9: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  cq9: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  ge: {variants: {"paper*": {start.p: 8, refiners.continued.window: [1, 10]}}}
  nl: {variants: {"paper*": {start.p: 8, refiners.continued.window: [6, 8]}}}
  els19: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  chr25a: {variants: {"paper*": {start.p: 4, refiners.continued.window: [6, 8]}}}
  chr22b: {variants: {"paper*": {start.p: 4, refiners.continued.window: [5, 10]}}}
  kra30a: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  kra30b: {variants: {"paper*": {start.p: 8, refiners.continued.window: [6, 8]}}}
  rou20: {variants: {"paper*": {start.p: 8, refiners.continued.window: [1, 5]}}}
  scr15: {variants: {"paper*": {start.p: 8, refiners.continued.window: [6, 8]}}}
  scr20: {variants: {"paper*": {start.p: 8, refiners.continued.window: [5, 10]}}}
  ste36a: {variants: {"paper*": {start.p: 20, refiners.continued.window: [5, 10]}}}
  ste36b: {variants: {"paper*": {start.p: 20, refiners.continued.window: [5, 10]}}}
  ste36c: {variants: {"paper*": {start.p: 20, refiners.continued.window: [5, 10]}}}
