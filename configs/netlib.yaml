# Netlib's 98 feasible LPs.
instances: [netlib]
variants: [pcx, auto]
time_limit: 300
