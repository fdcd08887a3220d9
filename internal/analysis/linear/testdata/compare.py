"""Compare runner analyze with NumPy on labelled CSV matrices.

Usage: python3 compare.py RUNNER FILE...
The first row of each matrix, but for its first entry, is taken as births where that leaves survival at or below 1.005.
"""

import csv
import json
import subprocess
import sys

import numpy as np


def leading(a: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eig(a)
    x = vectors[:, np.argmax(values.real)].real
    return x / x.sum()


def expected(names: list[str], a: np.ndarray, split: bool) -> dict[str, float]:
    values = np.linalg.eigvals(a)
    lam, moduli = values.real.max(), np.sort(abs(values))[::-1]
    w, v = leading(a), leading(a.T)
    s = np.outer(v, w) / (v @ w)
    want = {"lambda": lam, "damping_ratio": lam / moduli[1]}
    want["irreducible"] = float((np.linalg.matrix_power(np.eye(len(a)) + (a > 0), len(a)) > 0).all())
    want["primitive"] = float((np.linalg.matrix_power(1.0 * (a > 0), len(a) ** 2) > 0).all())
    want["reactivity.upper"], want["inertia.upper"] = a.sum(0).max() / lam, v.max() / (v @ w)
    for i, to in enumerate(names):
        want[f"eigenvalue[{i + 1}].modulus"] = moduli[i]
        want[f"stable_stage[{to}]"] = w[i]
        want[f"reproductive_value[{to}]"] = v[i] / v[v > 1e-14][0]
        for j, source in enumerate(names):
            want[f"sensitivity[{source}->{to}]"] = s[i, j]
            want[f"elasticity[{source}->{to}]"] = s[i, j] * a[i, j] / lam
    if split:
        u = survival(a)
        n = np.linalg.inv(np.eye(len(a)) - u)
        want["R0"] = np.linalg.eigvals((a - u) @ n).real.max()
        mean, variance = n.sum(0), (2 * n @ n - n).sum(0) - n.sum(0) ** 2
        for i, name in enumerate(names):
            want[f"life_expectancy[{name}]"], want[f"life_expectancy.variance[{name}]"] = mean[i], variance[i]
    return want


def survival(a: np.ndarray) -> np.ndarray:
    u = a.copy()
    u[0, 1:] = 0
    return u


def main(runner: str, files: list[str]) -> int:
    worst, count, splits, failures = 0.0, 0, 0, 0
    for file in files:
        with open(file, newline="") as f:
            rows = list(csv.reader(f))
        names, a = rows[0][1:], np.array([row[1:] for row in rows[1:]], dtype=float)
        u = survival(a)
        split = bool(u.sum(0).max() <= 1.005 and np.linalg.eigvals(u).real.max() < 1 - 1e-9)
        births = [f"--births={name} -> {names[0]}" for name in names[1:] if split]
        output = subprocess.run([runner, "analyze", "--json", file, *births], check=True, capture_output=True).stdout
        got = {row["name"]: row["value"] for row in json.loads(output)["analysis"]}
        splits += split
        for name, want in expected(names, a, split).items():
            error = np.inf if got[name] is None else abs(got[name] - want) / max(1, abs(want))
            worst, count = max(worst, error), count + 1
            if error > 1e-9:
                failures += 1
                print(file, name, got[name], want)
    print(f"{len(files)} matrices, {splits} with births named, {count} values, largest difference {worst:.1e}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
