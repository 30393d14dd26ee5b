"""A heated two-dimensional film, which a strong heater and the Marangoni stress push far from flat.

    Pe DT/Dt = ∇²T;   wall: T = 1 + a exp(−(x − L/2)²/2σ²);   surface: ∂T/∂n = −Bi T, and a shear of −M ∇T

Both codes start from the flat film as the heater is switched on, so neither takes anything from the other.
"""

import math
from pathlib import Path

import netCDF4
import numpy as np
from pyoomph import DirichletBC, Equations, InitialCondition, InterfaceEquations
from pyoomph.expressions import dot, exp, grad, partial_t, testfunction, var, var_and_test, weak

from .film import Array, Physics
from .problem import HEIGHT, Elements, FilmProblem
from .program import Stillfilm
from .table import print_header, print_row
from .unknowns import Unknowns

PHYSICS = Physics(reynolds=5)
PRANDTL, BIOT, MARANGONI = 2, 1, 10
WARMING, DIAMETER = 1.5, 6
END = 30
MESHES = [Elements(64, 3), Elements(128, 6)]


class Heat(Equations):
    def define_fields(self) -> None:
        self.define_scalar_field("T", "C2")

    def define_residuals(self) -> None:
        t, test = var_and_test("T")
        carried = partial_t(t, ALE="auto") + dot(var("velocity"), grad(t))
        self.add_residual(weak(PHYSICS.reynolds * PRANDTL * carried, test) + weak(grad(t), grad(test)))


class HeatedSurface(InterfaceEquations):
    def define_residuals(self) -> None:
        t, test = var_and_test("T")
        self.add_residual(weak(BIOT * t, test) + weak(MARANGONI * grad(t), testfunction("velocity")))


class HeatedProblem(FilmProblem):
    def define_problem(self) -> None:
        super().define_problem()
        x, y = var("lagrangian_x"), var("lagrangian_y")
        heater = WARMING * exp(-4 * math.log(2) * ((x - PHYSICS.length / 2) / DIAMETER) ** 2)
        equations = Heat() + DirichletBC(T=1 + heater) @ "bottom" + HeatedSurface() @ "top"
        equations += InitialCondition(
            T=1 - BIOT / (1 + BIOT) * y, velocity_x=y * (2 - y), pressure=2 * PHYSICS.cot_angle * (1 - y)
        )
        equations += InitialCondition(**{HEIGHT: 1}) @ "top"
        self.add_equations(equations @ "domain")


def element_surface(mesh: Elements, dt: float, scratch: Path) -> Array:
    """h at 128 even points."""
    with HeatedProblem(PHYSICS, mesh, 1, scratch / f"mesh{mesh.x}-{dt}") as problem:
        problem.initialise()
        for _ in range(round(END / dt)):
            problem.solve(timestep=dt)
        _, _, h = Unknowns(problem).surface(np.array(problem.get_history_dofs(0)))
    return h[: -1 : mesh.x // 64]


def stillfilm_surface(stillfilm: Stillfilm, ny: int, accuracy: float, directory: Path) -> Array:
    heat = {"heat.prandtl": PRANDTL, "heat.surface": BIOT, "heat.marangoni": MARANGONI}
    heater = {"kind": "heater", "positions": [[PHYSICS.length / 2, 0]], "diameter": DIAMETER, "bias": WARMING}
    settings: dict[str, object] = {"grid.nx": 128, "grid.nz": 1, "grid.ny": ny, "initial.waves": []}
    settings |= heat | {f"actuators.{key}": value for key, value in heater.items()}
    stillfilm.run(directory, PHYSICS, settings | {"simulation.accuracy": accuracy}, END)
    with netCDF4.Dataset(directory / "fields.nc") as file:
        return np.array(file["h"][-1, 0], dtype=np.float64)


def compare_heated(stillfilm: Stillfilm, scratch: Path) -> None:
    ours = stillfilm_surface(stillfilm, 12, 1e-5, scratch / "fine")

    def row(code: str, h: Array) -> None:
        print_row(code, f"{h.max():.5f}", f"{h.min():.5f}", f"{np.abs(h - ours).max():.1e}")

    print_header("Code", "Max h", "Min h", "Difference in h")
    row("Stillfilm, ny = 12, accuracy 1e-5", ours)
    row("Stillfilm, ny = 6, accuracy 1e-3", stillfilm_surface(stillfilm, 6, 1e-3, scratch / "usual"))
    for mesh in MESHES:
        long, short = (element_surface(mesh, dt, scratch) for dt in (0.1, 0.05))
        row(f"pyoomph, {mesh}, dt = 0.05", short)
        row(f"pyoomph, {mesh}, dt → 0", (4 * short - long) / 3)
