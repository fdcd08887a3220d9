format: 1
parameters: {effort: 0.2}
stages: {N: 500}
rates: {N: 0.8 * N * (1 - N / 1000) - effort * N}
noise:
  N: [{ito: 0.1 * N}]
policies: {fish: {}}
simulation: {steps: 8, step_length: 0.5, substeps: 10, replicates: 100}
metrics: {yield: {mean: effort * N}}
search:
  parameters: {effort: [0.1, 0.3, 0.5]}
  maximise: yield
