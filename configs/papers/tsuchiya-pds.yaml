# Tsuchiya and Oliveira: PCx against PCx_mod on the PDS multicommodity flow LPs (tables 1 to 4).
instances: [pds-10, pds-20, pds-30, pds-40, pds-50, pds-60, pds-70, pds-80, pds-90, pds-100]
variants:
  pcx: {}
  pcx_mod:
    newton: {eta: 0, a: 10, b: 25}
time_limit: 600
missing: skip
tables: [problems, two_phase, fill, residual]
