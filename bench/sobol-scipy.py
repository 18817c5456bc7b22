"""The baseline of sobol.ts: reads its job as JSON, and prints seconds and total indices as JSON."""

import json
import sys
import time

import numpy as np
from scipy import special, stats

job = json.load(sys.stdin)
frame, samples = job["airframe"], job["samples"]
CONDITION_INPUTS = 15


def load_error(terms, normals):
    """The size of the load that the errors in the coefficients give: a column for each sample."""
    z = normals[-CONDITION_INPUTS:]
    roll, pitch = z[3] * np.pi / 6, z[4] * np.pi / 6
    cos_roll, sin_roll, cos_pitch, sin_pitch = np.cos(roll), np.sin(roll), np.cos(pitch), np.sin(pitch)
    north, east, down = 4 * z[5], 4 * z[6], z[7]
    unrolled = sin_pitch * north + cos_pitch * down
    u = 15 + 5 * z[0] - (cos_pitch * north - sin_pitch * down)
    v = 3 * z[1] - (cos_roll * east + sin_roll * unrolled)
    w = 3 * z[2] - (cos_roll * unrolled - sin_roll * east)
    symmetric = np.sqrt(np.maximum(u * u + w * w, 0.25))
    speed = np.sqrt(symmetric**2 + v * v)
    span, chord, diameter = frame["wingSpanM"], frame["meanChordM"], frame["propellerDiameterM"]
    rate, revolutions = np.pi / 6 / speed, 100 + 10 * z[11]
    factors = {
        "alpha": np.arctan2(w, u), "beta": np.arctan2(v, symmetric),
        "p": z[8] * span * rate, "q": z[9] * chord * rate, "r": z[10] * span * rate,
        "J": speed / (np.pi * diameter * revolutions),
        "aileron": 0.1 * z[12], "elevator": job["levelElevator"] + 0.1 * z[13], "rudder": 0.1 * z[14],
    }
    totals = {}
    for term, normal in zip(terms, normals):
        part = 0.2 * abs(term["value"]) * normal
        for factor in term["factors"]:
            part *= factors[factor]
        totals[term["axis"]] = totals.get(term["axis"], 0) + part
    pressure = 1.225 / 2 * frame["wingAreaM2"] * speed**2
    if "CMx" in totals:
        return pressure * np.sqrt(span**2 * (totals["CMx"] ** 2 + totals["CMz"] ** 2) + (chord * totals["CMy"]) ** 2)
    drag, side, lift = (pressure * totals[axis] for axis in ("CFx", "CFy", "CFz"))
    thrust = 1.225 * diameter**4 * revolutions**2 * totals["CFT"]
    in_plane = (symmetric * drag - v * side) / speed
    x = (u * in_plane - w * lift) / symmetric + thrust
    return np.sqrt(x**2 + ((v * drag + symmetric * side) / speed) ** 2 + ((w * in_plane + u * lift) / symmetric) ** 2)


def total_indices(terms, a, b):
    """Exchanges only the coefficients, as we do: given the function, scipy would rank the conditions too."""
    exchanged = [load_error(terms, [*a[:i], b[i], *a[i + 1:]]) for i in range(len(terms))]
    outputs = {"f_A": load_error(terms, a)[None], "f_B": load_error(terms, b)[None], "f_AB": np.array(exchanged)[:, None]}
    result = stats.sobol_indices(func=outputs, n=samples)
    return dict(zip((term["name"] for term in terms), result.total_order.tolist()))


seconds = []
for _ in range(job["repeats"]):
    start = time.perf_counter()
    inputs = max(len(job["forces"]), len(job["moments"])) + CONDITION_INPUTS
    points = stats.qmc.Sobol(2 * inputs, seed=1).random(samples)
    a, b = np.split(special.ndtri(np.ascontiguousarray(points.T) + 2.0**-31), 2)
    totals = {**total_indices(job["forces"], a, b), **total_indices(job["moments"], a, b)}
    seconds.append(time.perf_counter() - start)
json.dump({"seconds": min(seconds), "totals": totals}, sys.stdout)
