format: 1
parameters: {mu: 0, sigma: 0.1}
stages: {N: 400}
next: {N: "lognormal(log(N) + mu, sigma)"}
analysis:
  fit: {data: {N: {file: data/counts.csv, column: count}}, estimate: [mu, sigma]}
  risk: {counts: {file: data/counts.csv, time: year, column: count}, threshold: 100, horizons: [50]}
  persistence: {r: 0.3, K: 100, variance: 0.1}
  vpa: {catch: {file: data/catch.csv}, natural_mortality: 0.3, terminal_years: 2}
