# Ten LPs of Csaba Mészáros's collection.
instances: [meszaros]
variants: [pcx, auto]
time_limit: 300
