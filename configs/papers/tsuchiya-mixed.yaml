# Tsuchiya and Oliveira, "Sistemas lineares aproximados em métodos de pontos interiores": PCx
# against PCx_mod on a mixed set. The paper tunes eta, a and b for each LP but does not print them,
# so the values of its PDS paper serve for all. karted and tp-6 are not available.
instances:
  - baxter
  - seymour
  - scr20
  # Generated in place of the Mnetgen files, with their nodes and commodities and about their size.
  - {generator: multicommodity, name: 128-64-10, nodes: 128, commodities: 64, arcs: 735, capacitated: 1, seed: 10}
  - {generator: multicommodity, name: 128-64-12, nodes: 128, commodities: 64, arcs: 744, capacitated: 1, seed: 12}
  - {generator: multicommodity, name: 128-128-11, nodes: 128, commodities: 128, arcs: 762, capacitated: 1, seed: 11}
  - {generator: multicommodity, name: 512-64-8, nodes: 512, commodities: 64, arcs: 2929, capacitated: 0.65, seed: 8}
  - pds-30
  - pds-50
  - pds-70
  - pds-90
  - kra30a
variants:
  pcx: {}
  pcx_mod:
    newton: {eta: 0, a: 10, b: 25}
time_limit: 600
missing: skip
tables: [problems, two_phase]
overrides:
  kra30a: {time_limit: 30}  # its factor is half dense: allow a quarter of an hour to solve it
