"""Simulate the bundled counts of a declining population, and print SciPy's values for the tests.

Run from the repository's root. Nothing here shares code with the Go package.
"""

import numpy as np
from scipy import optimize, special, stats


def log_passage(w: float, z: float) -> float:
    reflected = (z * z - w * w) / 2 + special.log_ndtr(-z)
    return min(0.0, np.logaddexp(special.log_ndtr(-w), reflected))


def risk(mu: float, s2: float, q: int, span: float, d: float, t: float) -> list[float]:
    """Return the risk by t and the ends of its 95% w-z interval."""
    w, z = (d + mu * t) / np.sqrt(s2 * t), (d - mu * t) / np.sqrt(s2 * t)

    def limit(x: float, p: float) -> float:
        seen = x * np.sqrt((q - 1) * span / (q * t))
        width = 5 + 2 * abs(seen)
        delta = optimize.brentq(lambda k: stats.nct.cdf(seen, q - 1, k) - p, seen - width, seen + width, xtol=1e-13)
        return delta / np.sqrt(span / t)

    pairs = [(w, z), (limit(w, 0.025), limit(z, 0.975)), (limit(w, 0.975), limit(z, 0.025))]
    return [float(np.exp(log_passage(*pair))) for pair in pairs]


def main() -> None:
    rng = np.random.default_rng(3)
    years = np.arange(1985, 2025)
    counts = np.round(2400 * np.exp(np.cumsum(rng.normal(-0.04, 0.13, len(years)))))
    counted = ~np.isin(years, [1988, 1989, 1996, 2003, 2004, 2005, 2011, 2020])
    with open("scenarios/data/simulated_decline.csv", "w", encoding="utf-8") as out:
        out.write("year,spawners\n")
        out.writelines(f"{y},{int(n) if seen else ''}\n" for y, n, seen in zip(years, counts, counted))
    gaps, changes = np.diff(years[counted]), np.diff(np.log(counts[counted]))
    mu = changes.sum() / gaps.sum()
    s2 = np.mean((changes - mu * gaps) ** 2 / gaps)
    print("mu", mu, "sigma2", s2, "intervals", len(gaps), "last", counts[-1])
    for t in (12, 20, 50, 100):
        print(t, risk(mu, s2, len(gaps), gaps.sum(), np.log(counts[-1] / 50), t))
    print("noncentrality near 50", risk(-0.02, 0.01, 25, 25, 8, 5), risk(-0.3, 0.004, 9, 40, 3.5, 10))


if __name__ == "__main__":
    main()
