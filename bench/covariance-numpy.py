"""Prints the seconds for one dense covariance pass: 47 states, 75,000 samples, a 6-row Joseph update."""

import time

import numpy as np

STATES, SAMPLES = 47, 75_000
random = np.random.default_rng(0)
identity = np.eye(STATES)
transition = 0.999 * identity + 1e-4 * random.normal(size=(STATES, STATES))
jacobian = random.normal(size=(6, STATES))
covariance, noise, variance = identity, 1e-3 * identity, np.eye(6)

start = time.perf_counter()
for _ in range(SAMPLES):
    covariance = transition @ covariance @ transition.T + noise
    cross = jacobian @ covariance
    gain = np.linalg.solve(cross @ jacobian.T + variance, cross).T
    rest = identity - gain @ jacobian
    covariance = rest @ covariance @ rest.T + gain @ variance @ gain.T
print(time.perf_counter() - start)
