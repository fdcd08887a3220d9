"""Writes quantiles.txt with mpmath, which shares nothing with the Go code: python3 quantiles.py > quantiles.txt"""

from typing import Callable

from mpmath import betainc, exp, gammainc, inf, linspace, log, log1p, loggamma, mp, mpf, ncdf, quad, sqrt

mp.dps = 60
SCORES = [-20, -7, -1.3, 0.001, 0.6, 4.5, 8, 20]
LAWS = [
    ("Gamma", 0.3, 1), ("Gamma", 1, 1), ("Gamma", 7.5, 1), ("Gamma", 9e5, 1), ("Gamma", 2e6, 1), ("Gamma", 1e14, 1),
    ("Beta", 0.5, 0.5), ("Beta", 8, 2), ("Beta", 0.4, 1e7), ("Beta", 1e4, 3), ("Beta", 3e6, 5e7),
    ("Binomial", 10, 0.3), ("Binomial", 900, 0.97), ("Binomial", 2e5, 0.003), ("Binomial", 1e15, 4e-14),
    ("Binomial", 1e12, 0.3), ("Poisson", 0.01, 0), ("Poisson", 99, 0), ("Poisson", 101, 0), ("Poisson", 1e11, 0),
    ("NegBinomial", 50, 0.05), ("NegBinomial", 12, 3), ("NegBinomial", 1e7, 2.5),
]  # fmt: skip


def integrate(log_density: Callable[[mpf], mpf], x: mpf, sd: mpf, upper: bool) -> mpf:
    """One tail of a narrow bell, where mpmath's series would not converge."""
    start = log_density(x)  # factored out, since quad's tolerance is absolute
    ends = linspace(x, x + (16 if upper else -16) * sd, 5)
    return exp(start) * abs(quad(lambda t: exp(log_density(t) - start), ends, method="gauss-legendre"))


def gamma_tail(a: mpf, x: mpf, upper: bool) -> mpf:
    if a < 1e4:
        return gammainc(a, *((x, inf) if upper else (0, x)), regularized=True)
    scale = loggamma(a)
    return integrate(lambda t: (a - 1) * log(t) - t - scale, x, sqrt(a), upper)


def beta_tail(a: mpf, b: mpf, x: mpf, upper: bool) -> mpf:
    if min(a, b) < 1e4:
        with mp.workdps(160):
            if x < 0.5:
                below = betainc(a, b, 0, x, regularized=True)
            else:
                below = 1 - betainc(b, a, 0, 1 - x, regularized=True)
            return 1 - below if upper else below
    scale = loggamma(a) + loggamma(b) - loggamma(a + b)
    return integrate(lambda t: (a - 1) * log(t) + (b - 1) * log1p(-t) - scale, x, sqrt(a * b / (a + b) ** 3), upper)


def tail(name: str, a: mpf, b: mpf, x: mpf, upper: bool) -> mpf:
    """The probability above x, or else up to x."""
    if name == "Gamma":
        return gamma_tail(a, x, upper)
    if name == "Beta":
        return beta_tail(a, b, x, upper)
    if name == "Poisson":
        return gamma_tail(x + 1, a, not upper)
    if name == "Binomial":
        return beta_tail(x + 1, a - x, b, not upper)
    return beta_tail(x + 1, b, a / (a + b), not upper)


def quantile(name: str, a: mpf, b: mpf, z: mpf) -> mpf:
    """Bisects within a range that holds the answer."""
    if name == "Gamma":
        mean, variance, top = a, a, inf
    elif name == "Beta":
        mean, variance, top = a / (a + b), a * b / (a + b) ** 3, mpf(1)
    elif name == "Binomial":
        mean, variance, top = a * b, a * b * (1 - b), a
    else:
        mean, variance, top = a, a + (a * a / b if b else 0), inf
    sd = sqrt(variance)
    if mean > 300 * sd and top - mean > 300 * sd:
        lo, hi = mean + (z - 1) * sd, mean + (z + 1) * sd
    else:
        lo, hi = mpf("1e-320"), min(top, mean + 40 * sd + 300 * (variance / mean))
    discrete = name not in ("Gamma", "Beta")
    if discrete:
        lo, hi = mp.floor(lo) - 1, mp.ceil(hi)
    while hi - lo > (1 if discrete else hi * 1e-18):
        x = mp.floor((lo + hi) / 2) if discrete else sqrt(lo * hi)
        beyond = tail(name, a, b, x, z > 0) - ncdf(-abs(z))
        lo, hi = (lo, x) if (beyond <= 0 if z > 0 else beyond >= 0) else (x, hi)
    return hi


for z in [-37, *SCORES[:6]]:
    print("Uniform", 0, 0, z, repr(float(ncdf(z))))
for name, a, b in LAWS:
    for z in SCORES:
        print(name, a, b, z, repr(float(quantile(name, mpf(a), mpf(b), mpf(z)))), flush=True)
