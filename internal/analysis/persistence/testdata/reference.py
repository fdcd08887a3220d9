"""Simulate the bundled counts and index of a regulated population, and print SciPy's values for the tests.

Run from the repository's root. Nothing here shares code with the Go package.
"""

from collections.abc import Callable

import numpy as np
from scipy import integrate


def log_mean_time(r: float, capacity: float, variance: float) -> float:
    """Integrate Hakoyama and Iwasa's formula as it is published, by adaptive quadrature."""
    big_r, big_d = 2 * r / (variance * capacity), 1 / variance
    summit = capacity * (1 + variance / (2 * r))
    knots = sorted([10.0**k for k in range(-9, 14)] + [summit * m for m in (0.5, 0.8, 1, 1.2, 2, 5)])

    def g(x: float) -> float:
        return -big_r * x + (big_r * (capacity + big_d) + 1) * np.log1p(x / big_d)

    def over(f: Callable[[float], float], a: float, b: float) -> float:
        ends = [a, *(x for x in knots if a < x < b), b]
        return sum(integrate.quad(f, u, v, epsabs=0, epsrel=1e-11, limit=200)[0] for u, v in zip(ends, ends[1:]))

    def inner(x: float) -> float:
        return over(lambda y: np.exp(g(y) - g(summit)) / ((y + big_d) * y), x, 300 * summit + 100 / big_r)

    return np.log(2 / variance * over(lambda x: np.exp(-g(x)) * inner(x), 0, capacity)) + g(summit)


def series(seed: int, r: float, capacity: float, variance: float, years: int) -> np.ndarray:
    """Simulate yearly sizes by Euler's method, with one generation a year."""
    rng, x, h, sizes = np.random.default_rng(seed), capacity, 0.002, []
    for _ in range(years):
        for _ in range(round(1 / h)):
            x += (r * (1 - x / capacity) + variance / 2) * x * h + np.sqrt((variance * x * x + x) * h) * rng.normal()
        sizes.append(x)
    return np.array(sizes)


def linked_risk(shared: float, replicates: int = 10000, h: float = 0.005) -> float:
    """Simulate the bundled pair of linked populations by Euler's method, and return the risk by 100."""
    rng, x = np.random.default_rng(1), np.full((2, replicates), 25.0)
    for _ in range(round(100 / h)):
        weather, chance = rng.normal(size=(2, *x.shape))
        weather[1] = shared * weather[0] + np.sqrt(1 - shared**2) * weather[1]
        drift = (0.2 * (1 - x / 25) + 0.3 / 2) * x + 0.5 * (x[::-1] - x)
        x = np.maximum(x + drift * h + np.sqrt(0.3 * h) * x * weather + np.sqrt(x * h) * chance, 0)
        x = x[:, x.any(axis=0)]
    return 1 - x.shape[1] / replicates


def write(name: str, column: str, values: np.ndarray) -> None:
    with open(f"scenarios/data/{name}.csv", "w", encoding="utf-8") as out:
        out.write(f"year,{column}\n")
        out.writelines(f"{2025 - len(values) + i},{v:g}\n" for i, v in enumerate(values))
    logs = np.log(values)
    changes = np.diff(logs)
    print(name, "uncorrected r", -np.log(np.polyfit(logs[:-1], logs[1:], 1)[0]), "mu", changes.mean(), "sigma2", changes.var())


def main() -> None:
    write("simulated_steady", "adults", np.round(series(1, 0.5, 80, 0.15, 70)))
    write("simulated_index", "catch_per_effort", np.round(series(2, 0.6, 1e6, 0.3, 70) * 4e-6, 3))
    for p in [
        (0.3, 100, 0.3), (0.1, 20, 0.05), (0.5, 80, 0.15), (0.01, 5, 1), (2, 0.5, 0.1), (0.1, 1e9, 0.1),
        (0.5, 1e4, 0.01), (1, 3e5, 0.03), (0.3, 1000, 1e-4), (1, 1e6, 0.001), (0.6, 100, 0.3), (0.2, 50, 0.3),
    ]:
        print(p, log_mean_time(*p))
    print("linked populations", linked_risk(0.99), linked_risk(0))


if __name__ == "__main__":
    main()
