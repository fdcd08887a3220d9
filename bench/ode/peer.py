"""predator-prey.yaml with SciPy's solve_ivp.

    peer.py METHOD TOLERANCE [STRIDE]

Prints K and the three metrics, as CSV, for every STRIDE-th point of the sweep.
"""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

R, A, H, B, C = 1.0, 0.1, 0.05, 0.05, 0.5
START = (30.0, 5.0)
STEPS = 200
POINTS = 1000


def rates(_: float, state: NDArray[np.float64], capacity: float) -> tuple[float, float]:
    prey, predator = state.tolist()  # Python's floats are faster than NumPy's, one at a time
    encounters = prey * predator / (1 + H * prey)
    return R * prey * (1 - prey / capacity) - A * encounters, B * encounters - C * predator


def metrics(capacity: float, method: str, tolerance: float) -> tuple[float, float, float]:
    times = np.arange(1, STEPS + 1)
    solution = solve_ivp(rates, (0, STEPS), START, method, times, args=(capacity,), rtol=tolerance, atol=1e-30)
    if not solution.success:
        sys.exit(f"K = {capacity}: {solution.message}")
    prey, predator = solution.y
    return float(prey[-1]), float(predator[-1]), float(prey.mean())


def main() -> None:
    method, tolerance = sys.argv[1], float(sys.argv[2])
    stride = int(sys.argv[3]) if len(sys.argv) > 3 else 1
    for point in range(0, POINTS, stride):
        capacity = round(30.05 + 0.05 * point, 2)
        print(capacity, *metrics(capacity, method, tolerance), sep=",")


if __name__ == "__main__":
    main()
