"""The weighted-residual model in Dedalus. It runs in an environment of its own, without Stillfilm.

python solve.py START.npz SCHEME DT END RESULT.npz

START holds h and q as [z][x], and the film's constants. RESULT gets the last h, and the steps' seconds.
"""

import logging
import sys
import time

import dedalus.public as d3
import numpy as np

# The implicit share of h³ across the slope. With the flat film's 1, every step blows up on the crests.
MOBILITY = 2


def main(start_file: str, scheme: str, dt: float, end: float, result_file: str) -> None:
    logging.disable(logging.WARNING)
    start = np.load(start_file)
    axes = d3.CartesianCoordinates("z", "x")
    space = d3.Distributor(axes, dtype=np.float64)
    sides = zip(("z", "x"), start["h"].shape, (start["width"], start["length"]), strict=True)
    bases = tuple(
        d3.RealFourier(axes[name], size=size, bounds=(0, float(span))) for name, size, span in sides
    )
    wave, flow = space.Field(name="wave", bases=bases), space.Field(name="flow", bases=bases)
    wave["g"], flow["g"] = start["h"] - 1, start["q"] - 2 / 3

    def dx(field: d3.Field) -> d3.Field:
        return d3.Differentiate(field, axes["x"])

    def dz(field: d3.Field) -> d3.Field:
        return d3.Differentiate(field, axes["z"])

    # What is linear about the flat film is implicit, and the rest explicit.
    h, q, of_forces = 1 + wave, 2 / 3 + flow, 5 / (6 * float(start["reynolds"]))
    p = 2 * float(start["cot_angle"]) * wave - d3.Laplacian(wave) / float(start["capillary"])
    u = q / h
    whole = u * (9 / 7 * u * dx(wave) - 17 / 7 * dx(flow)) + of_forces * (h * (2 - dx(p)) - 3 * u / h)
    linear = 4 / 7 * dx(wave) - 34 / 21 * dx(flow) + of_forces * (6 * wave - dx(p) - 3 * flow)
    problem = d3.IVP([wave, flow])
    levelling = MOBILITY * dz(dz(p)) / 3
    problem.add_equation((d3.TimeDerivative(wave) + dx(flow) - levelling, dz((h**3 - MOBILITY) * dz(p)) / 3))
    problem.add_equation((d3.TimeDerivative(flow) - linear, whole - linear))
    solver = problem.build_solver(getattr(d3, scheme))

    steps, unclocked = round(end / dt), 5
    for _ in range(unclocked):
        solver.step(dt)
    began = time.perf_counter()
    for _ in range(steps - unclocked):
        solver.step(dt)
    seconds = (time.perf_counter() - began) * steps / (steps - unclocked)
    wave.change_scales(1)
    np.savez(result_file, h=1 + wave["g"], seconds=seconds)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]), float(sys.argv[4]), sys.argv[5])
