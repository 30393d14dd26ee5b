"""The falling film in pyoomph: Q2–Q1 Taylor–Hood elements on a moving mesh, periodic in x and z.

    Re Du/Dt = −∇p + ∇²u + (2, −2 cotθ, 0),   ∇·u = 0
    wall: no slip, and v = f;   surface: no shear, normal stress = curvature / Ca, and it moves with the fluid

Periodic nodes share their values but not their positions. So the mesh moves in y alone, by ∂²y/∂Y² = 0 over
the undeformed height Y. The kinematic condition's multiplier λ is that equation's flux at the surface, which
makes y = λ Y. As λ is a value, the surface is periodic, and λ is h.
"""

import math
from dataclasses import dataclass
from pathlib import Path

from pyoomph import DirichletBC, Equations, MeshTemplate, PeriodicBC, Problem
from pyoomph.equations.navier_stokes import NavierStokesEquations, NavierStokesFreeSurface
from pyoomph.expressions import ExpressionOrNum, cos, exp, grad, var, var_and_test, vector, weak
from pyoomph.meshes.simplemeshes import CuboidBrickMesh, RectangularQuadMesh

from .film import Array, Physics

HEIGHT = "height"


@dataclass(frozen=True)
class Elements:
    """How many along each axis; z = 0 is a two-dimensional film."""

    x: int
    y: int
    z: int = 0

    @property
    def axes(self) -> str:
        return "xyz" if self.z else "xy"

    def __str__(self) -> str:
        return " × ".join(str(getattr(self, axis)) for axis in self.axes)


class VerticalSpines(Equations):
    def define_fields(self) -> None:
        self.activate_coordinates_as_dofs(coordinate_space="C2")

    def define_residuals(self) -> None:
        y, test = var_and_test("mesh_y")
        self.add_residual(weak(grad(y, lagrangian=True)[1], grad(test, lagrangian=True)[1], lagrangian=True))


class FilmProblem(Problem):
    def __init__(self, physics: Physics, elements: Elements, threads: int, scratch: Path) -> None:
        super().__init__()
        self.physics = physics
        self.elements = elements
        self.ignore_command_line = True
        self.logfile_name = None
        self.write_states = False
        self.quiet()
        self.set_output_directory(str(scratch))
        self.set_c_compiler("system").optimize_for_max_speed()
        self.set_linear_solver("pardiso")
        self.set_num_threads(threads)
        # Leaves the code for hanging nodes out of the generated loops.
        self.equation_compilation_flags.with_adaptivity = False
        self.max_refinement_level = 0
        # The self-test of the refinement octrees fails on periodic bricks, and nothing is refined.
        self.check_mesh_integrity = False

    def flat_mesh(self) -> MeshTemplate:
        physics, elements = self.physics, self.elements
        if elements.z:
            size = [physics.length, 1, physics.width]
            return CuboidBrickMesh(size=size, N=[elements.x, elements.y, elements.z])
        return RectangularQuadMesh(size=[physics.length, 1], N=[elements.x, elements.y])

    def blowing(self) -> ExpressionOrNum:
        return 0

    def define_problem(self) -> None:
        physics, elements = self.physics, self.elements
        dimension = len(elements.axes)
        self.add_mesh(self.flat_mesh())

        gravity = [2, -2 * physics.cot_angle, 0][:dimension]
        equations = VerticalSpines() + NavierStokesEquations(
            mode="TH", mass_density=physics.reynolds, dynamic_viscosity=1, bulkforce=vector(gravity)
        )
        equations += DirichletBC(**{f"mesh_{axis}": True for axis in elements.axes if axis != "y"})
        wall = {f"velocity_{axis}": self.blowing() if axis == "y" else 0 for axis in elements.axes}
        equations += DirichletBC(mesh_y=0, **wall) @ "bottom"
        equations += NavierStokesFreeSurface(surface_tension=1 / physics.capillary, kinbc_name=HEIGHT) @ "top"
        equations += PeriodicBC("right", offset=[physics.length, 0, 0][:dimension]) @ "left"
        if elements.z:
            equations += PeriodicBC("front", offset=[0, 0, physics.width]) @ "back"
        self.add_equations(equations @ "domain")


class GradedMesh(RectangularQuadMesh):
    """A two-dimensional mesh that is finest at the wall, where suction leaves a layer 1/(Re |f|) thick."""

    def add_node_unique(self, x: float, y: float) -> int:
        return int(super().add_node_unique(x, y**2))


class JetProblem(FilmProblem):
    """A two-dimensional film over jets of the given `width` ω, at the streamwise `positions`."""

    def __init__(
        self, physics: Physics, elements: Elements, positions: Array, width: float, scratch: Path
    ) -> None:
        super().__init__(physics, elements, 1, scratch)
        self._positions = positions
        self._width = width
        self._peaks = [self.get_global_parameter(f"peak{number}") for number in range(len(positions))]

    def blow(self, peaks: Array) -> None:
        """Sets f at the centre of each jet, for the end of the next step."""
        for parameter, peak in zip(self._peaks, peaks, strict=True):
            parameter.value = float(peak)

    def forget_history(self, dt: float) -> None:
        """Makes the next step, of about `dt`, a first-order one from the present state."""
        self.initialise_dt(dt)
        self.assign_initial_values_impulsive(dt)
        self.timestepper.set_num_unsteady_steps_done(0)

    def flat_mesh(self) -> MeshTemplate:
        return GradedMesh(size=[self.physics.length, 1], N=[self.elements.x, self.elements.y])

    def blowing(self) -> ExpressionOrNum:
        k, x = 2 * math.pi / self.physics.length, var("lagrangian_x")
        return sum(
            peak * exp((cos(k * (x - float(position))) - 1) / self._width**2)
            for peak, position in zip(self._peaks, self._positions, strict=True)
        )
