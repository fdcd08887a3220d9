"""Simulate the bundled stock forwards, write its catches, and print the true values for the tests.

Run from the repository's root. Nothing here shares code with the Go package.
"""

import numpy as np
from scipy import optimize

MORTALITY = np.array([0.5, 0.4, 0.3, 0.3, 0.3, 0.25])
SELECTIVITY = np.array([0.15, 0.5, 0.85, 1, 1, 1])
WEIGHT = np.array([0.08, 0.22, 0.4, 0.58, 0.74, 0.95])
MATURITY = np.array([0, 0.2, 0.8, 1, 1, 1])


def advance(n: np.ndarray, f: np.ndarray, recruits: float) -> np.ndarray:
    left = n * np.exp(-f - MORTALITY)
    return np.array([recruits, *left[:-2], left[-2] + left[-1]])


def pope_steady(catch: np.ndarray, m: float, plus_f: float) -> tuple[np.ndarray, np.ndarray]:
    """Work through Pope's approximation with a steady plus group, as one would in a spreadsheet."""
    n, f = np.zeros_like(catch), np.zeros_like(catch)
    plus, last = catch.shape[0] - 1, catch.shape[1] - 1

    def follow(age: int, year: int) -> None:
        for a, y in zip(range(age - 1, -1, -1), range(year - 1, -1, -1)):
            n[a, y] = n[a + 1, y + 1] * np.exp(m) + catch[a, y] * np.exp(m / 2)
            f[a, y] = -np.log(n[a + 1, y + 1] / n[a, y]) - m

    for y in range(last, -1, -1):
        f[plus, y] = plus_f if y == last else f[plus - 1, y]
        n[plus, y] = catch[plus, y] * (f[plus, y] + m) / f[plus, y]
        follow(plus, y)
    for a in range(plus - 1, -1, -1):
        f[a, last] = f[a, last - 3 : last].mean()
        n[a, last] = catch[a, last] * (f[a, last] + m) / f[a, last] / -np.expm1(-f[a, last] - m)
        follow(a, last)
    return n, f


def main() -> None:
    rng = np.random.default_rng(5)
    years = np.arange(2000, 2025)
    # Fishing rises, then stays level for the last five years, as the terminal rule assumes.
    effort = np.minimum(0.2 + 0.03 * np.arange(len(years)), 0.8) * np.exp(rng.normal(0, 0.1, len(years)))
    effort[-5:] = 0.8
    n, catches, recruits = np.array([50000.0, 29000, 18000, 11000, 7000, 12000]), [], []
    for year, level in zip(years, effort):
        f = level * SELECTIVITY
        catches.append(n * f / (f + MORTALITY) * -np.expm1(-f - MORTALITY))
        recruits.append(n[0])
        if year in (2000, 2012, 2024):
            print(year, "N", n, "F", f, "biomass", n @ WEIGHT, "spawning", n @ (WEIGHT * MATURITY))
        n = advance(n, f, 50000 * np.exp(rng.normal(0, 0.35)))
    with open("scenarios/data/simulated_catch_at_age.csv", "w", encoding="utf-8") as out:
        out.write("age," + ",".join(map(str, years)) + "\n")
        for age, row in zip(["1", "2", "3", "4", "5", "6+"], np.transpose(catches)):
            out.write(age + "," + ",".join(f"{c:.1f}" for c in row) + "\n")
    rounded = np.round(np.transpose(catches), 1)
    plus_f = optimize.brentq(lambda x: pope_steady(rounded, 0.3, x)[1][-2, -1] - x, 0.05, 5, xtol=1e-14)
    print("Pope, steady, M = 0.3: last F", plus_f, "corners of N", pope_steady(rounded, 0.3, plus_f)[0][::5, ::24].tolist())
    meanlog, sdlog = np.mean(np.log(recruits)), np.std(np.log(recruits), ddof=1)
    print("recruits: meanlog", meanlog, "sdlog", sdlog, "next year", n)
    # The projection is linear in the recruits, so its mean follows from theirs.
    for share in (1, 0.5, 0):
        x = np.array([np.exp(meanlog), *n[1:]])
        for _ in range(10):
            x = advance(x, share * f, np.exp(meanlog + sdlog**2 / 2))
        print("share of current F", share, "mean spawning biomass after 10 years", x @ (WEIGHT * MATURITY))


if __name__ == "__main__":
    main()
