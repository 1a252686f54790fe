# John Chinneck's 29 infeasible LPs.
instances: [infeasible]
variants: [pcx, auto]
time_limit: 300
