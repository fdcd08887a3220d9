format: 1
parameters: {M: {file: data/matrix.csv}, shade: 1}
stages: {seed: 100, rosette: 10, adult: 5}
matrix: shade * M
cases: {open: {}, shaded: {shade: 0.9}}
analysis:
  linear: {}
  ltre: {reference: open}
