"""The Toyohira scenario in NumPy, vectorised over replicates: python3 toyohira.py REPLICATES"""
import sys
from collections.abc import Callable

import numpy as np

STEPS, BURN_IN = 110, 10
Q = np.array([0, 0.01, 0.18, 0.8, 0.93, 0.95, 1])
Rule = Callable[[np.ndarray, np.ndarray], float | np.ndarray]
POLICIES: dict[str, Rule] = {
    "fixed_200k": lambda spawners, age3: 200000,
    "fixed_120k": lambda spawners, age3: 120000,
    "fixed_80k": lambda spawners, age3: 80000,
    "fixed_30k": lambda spawners, age3: 30000,
    "no_release": lambda spawners, age3: 0,
    "feedback": lambda spawners, age3: np.where(spawners >= 1000, 80000, 200000),
    "feedback_meta": lambda spawners, age3: np.where((spawners >= 1000) & (age3 >= 150), 80000, 200000),
}


def simulate(rule: Rule, habitat: float, n: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(1)
    wild = np.outer([355000.0, 1200, 1190, 975, 195, 14, 1], np.ones(n))
    hatchery = np.outer([200000.0, 800, 790, 650, 130, 9, 0], np.ones(n))
    run, share, released = np.empty((3, STEPS + 1, n))
    ocean = rng.standard_normal(n)
    for t in range(STEPS + 1):
        returned = Q @ hatchery
        run[t] = Q @ wild + returned
        with np.errstate(invalid="ignore"):
            share[t] = returned / run[t]
        released[t] = rule(run[t], Q[2] * (wild[2] + hatchery[2]))
        egg = np.minimum(1, habitat * np.exp(-0.6158 - 0.0007587 * run[t] + 0.19 * rng.standard_normal(n)))
        sea = np.minimum(1, np.exp(-(5.75 + 0.72 * ocean)))
        for fish in wild, hatchery:
            fish[2:] = fish[1:-1] * (1 - Q[1:-1, None])
            fish[1] = rng.binomial(fish[0].astype(np.int64), sea)
        wild[0] = rng.binomial(np.rint(run[t] * 1500).astype(np.int64), egg)
        hatchery[0] = released[t]
        ocean = 0.86 * ocean + np.sqrt(1 - 0.86**2) * rng.standard_normal(n)
    run, share, released = (x[BURN_IN + 1:] for x in (run, share, released))
    return {
        "run": run.mean(0), "run_low": run.min(0), "run_high": run.max(0), "extinction": run.min(0) < 10,
        "pHOS": np.nanmean(share, 0), "pHOS_low": np.nanmin(share, 0), "pHOS_high": np.nanmax(share, 0),
        "released": released.mean(0),
    }


if __name__ == "__main__":
    replicates = int(sys.argv[1]) if len(sys.argv) > 1 else 10000
    print("case,policy,metric,mean,se")
    for case, habitat in ("default", 1), ("poor_river", 0.5):
        for policy, rule in POLICIES.items():
            for metric, x in simulate(rule, habitat, replicates).items():
                print(f"{case},{policy},{metric},{x.mean():.7g},{x.std(ddof=1) / np.sqrt(replicates):.3g}")
