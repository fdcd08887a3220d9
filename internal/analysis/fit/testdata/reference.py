"""Simulate the data of the bundled fit scenarios, and print independent values for their expectations.

Run from the repository's root, with NumPy and SciPy. Nothing here shares code with the Go packages.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

Array = np.ndarray
ALPHA = np.array([0.0184, 0.00134, 0.0125, 0.00498, 0.139, 0.0254, 0.000826])
BETA = np.array([0.858, 0.801, 0.883, 0.825, 0.303, 0.698, 0.954])
VARIANCE = np.array([0.0190, 0.160, 0.0546, 0.0291, 0.039, 0.0700, 0.0620])
DELAY = 7


def write(name: str, header: str, rows: list[list[object]]) -> None:
    with open(f"scenarios/data/simulated_{name}.csv", "w", encoding="utf-8") as file:
        file.write("\n".join([header] + [",".join(map(str, row)) for row in rows]) + "\n")


def regress(x: Array, y: Array) -> tuple[Array, float]:
    """Return least-squares coefficients and the maximum-likelihood variance."""
    coefficients = np.linalg.lstsq(x, y, rcond=None)[0]
    return coefficients, float(np.mean((y - x @ coefficients) ** 2))


def maximise(loglik: Callable[[Array], float], start: list[float]) -> tuple[Array, float]:
    options = {"xatol": 1e-10, "fatol": 1e-12, "maxiter": 20000, "maxfev": 20000}
    best = optimize.minimize(lambda x: -loglik(x), start, method="Nelder-Mead", options=options)
    return best.x, -best.fun


def spawners() -> None:
    rng = np.random.default_rng(11)
    n = [150.0]
    for _ in range(44):
        n.append(round(n[-1] * np.exp(0.6 * (1 - n[-1] / 2000) + rng.normal(0, 0.2))))
    rows = [[1980 + i, "" if i == 30 else int(x)] for i, x in enumerate(n) if i not in (17, 18)]
    write("spawners", "year,spawners", rows)
    series = np.array(n)
    series[[17, 18, 30]] = np.nan
    kept = ~np.isnan(series[1:] + series[:-1])
    now, after = series[:-1][kept], series[1:][kept]
    y, one = np.log(after / now), np.ones(len(now))
    for name, columns in {"ricker": [one, now], "gompertz": [one, np.log(now)], "exponential": [one]}.items():
        x = np.column_stack(columns)
        b, v = regress(x, y)
        loglik = stats.lognorm.logpdf(after, np.sqrt(v), scale=now * np.exp(x @ b)).sum()
        print(name, len(y), b, "sigma", np.sqrt(v), "aic", 2 * (len(b) + 1) - 2 * loglik)
    x = np.column_stack([one, now])
    b, v = regress(x, y)
    freedom, inverse = len(y) - 2, np.linalg.inv(x.T @ x)
    half = stats.t.ppf(0.975, freedom) * np.sqrt(v * len(y) / freedom * inverse[0, 0])
    print("ricker K", -b[0] / b[1], "r from", b[0] - half, "to", b[0] + half)

    # The projection draws the parameters from the regression's own sampling distribution.
    runs = 400_000
    sd = np.sqrt(v * len(y) / rng.chisquare(freedom, runs))
    drawn = b + sd[:, None] * rng.multivariate_normal([0, 0], inverse, runs)
    for rate in (0, 0.2, 0.4):
        size, catch, low = np.full(runs, series[-1]), np.zeros(runs), np.zeros(runs, bool)
        for _ in range(30):
            left = (1 - rate) * size
            size = left * np.exp(drawn[:, 0] + drawn[:, 1] * left + rng.normal(0, sd))
            catch, low = catch + rate * size / 30, low | (size < 500)
        print("harvest", rate, "catch", catch.mean(), "final", size.mean(), "low", low.mean())


def stage_counts() -> None:
    rng = np.random.default_rng(5)
    warmth = np.round(rng.normal(0, 1, 40), 2)
    young, adult = [60], [50]

    def births(f: float, effect: float, adults: Array, w: Array) -> Array:
        return f * adults * np.exp(effect * w) / (1 + adults / 100)

    for w in warmth[:-1]:
        mean = births(1.5, -0.25, adult[-1], w)
        adult.append(rng.binomial(young[-1], 0.35) + rng.binomial(adult[-1], 0.7))
        young.append(rng.negative_binomial(12, 12 / (12 + mean)))
    write("stage_counts", "year,young,adults,warmth", [[1985 + i, *row] for i, row in enumerate(zip(young, adult, warmth))])
    j, a = np.array(young), np.array(adult)

    def of_young(x: Array) -> float:
        return stats.nbinom.logpmf(j[1:], x[2], x[2] / (x[2] + births(x[0], x[1], a[:-1], warmth[:-1]))).sum()

    def of_adults(x: Array) -> float:
        k = np.arange(400)[:, None]
        return np.log((stats.binom.pmf(k, j[:-1], x[0]) * stats.binom.pmf(a[1:] - k, a[:-1], x[1])).sum(axis=0)).sum()

    first, second = maximise(of_young, [1.5, -0.25, 12]), maximise(of_adults, [0.35, 0.7])
    print("stage counts", first[0], second[0], "loglik", first[1] + second[1])


def eel_series(rng: np.random.Generator, steps: int) -> Array:
    x = [np.array([400.0, 30, 300, 100, 700, 300, 60])]
    for t in range(steps):
        mean = ALPHA * (x[t - DELAY].sum() if t >= DELAY else 1890) + BETA * x[t]
        x.append(np.where(x[t] > 0, np.maximum(0, rng.normal(mean, np.sqrt(VARIANCE) * x[t])), 0))
    return np.array(x)


def eel_regions() -> None:
    rng = np.random.default_rng(2)
    x = np.round(eel_series(rng, 52), 2)
    while not (x[30, 1] > 0 and x[45, 1] == 0):  # keep a series in which region 2 is lost
        x = np.round(eel_series(rng, 52), 2)
    write("eel_regions", "year," + ",".join(f"region{i + 1}" for i in range(7)), [[1960 + t, *row] for t, row in enumerate(x)])
    past, total = x.sum(axis=1)[: -DELAY - 1], 0.0
    for i in range(7):
        alive = x[DELAY:-1, i] > 0
        now, after, z = x[DELAY:-1, i][alive], x[DELAY + 1 :, i][alive], past[alive]

        def loglik(p: Array, now: Array = now, after: Array = after, z: Array = z) -> float:
            law = stats.norm(p[0] * z + p[1] * now, np.sqrt(abs(p[2])) * now)
            return np.where(after > 0, law.logpdf(after), law.logcdf(0)).sum()

        best, value = maximise(loglik, [ALPHA[i], BETA[i], VARIANCE[i]])
        total += value
        print("region", i + 1, len(now), best)
    print("eel loglik", total)


def eel_choice(replicates: int = 4000) -> None:
    """The study by weighted regressions and normal forecasts, which leave out the absorbing zero."""
    rng = np.random.default_rng(7)
    lengths = [8, 16, 50]
    found: dict[int, list[list[float]]] = {n: [] for n in lengths}
    for _ in range(replicates):
        x = eel_series(rng, DELAY + lengths[-1])
        for n in lengths:
            now, after, past = x[DELAY : DELAY + n], x[DELAY + 1 : DELAY + n + 1], x[:n].sum(axis=1)

            def forecast(a: Array, b: Array, delayed: bool, past: Array = past) -> Array:
                alive, used = a > 0, b > 0
                columns = np.column_stack([a, past] if delayed else [a])
                if not alive.any():
                    return np.zeros((2, len(a)))
                c, v = regress(columns[used] / a[used, None], b[used] / a[used]) if used.any() else (np.zeros(2), 0.0)
                return np.array([alive * (columns @ c), v * a * a])

            mean, variance = ((now > 0) * (np.outer(past, ALPHA) + BETA * now)).sum(axis=1), (VARIANCE * now**2).sum(axis=1)
            regional = sum(forecast(now[:, i], after[:, i], True) for i in range(7))
            totals = [forecast(now.sum(axis=1), after.sum(axis=1), delayed) for delayed in (True, False)]
            found[n].append([np.mean(np.log(v / variance) + (variance + (m - mean) ** 2) / v - 1) / 2 for m, v in [regional, *totals]])
    for n, rows in found.items():
        print("length", n, np.mean(rows, axis=0), "se", np.std(rows, axis=0) / np.sqrt(replicates))


if __name__ == "__main__":
    np.set_printoptions(precision=10)
    spawners()
    stage_counts()
    eel_regions()
    eel_choice()
