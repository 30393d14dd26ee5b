"""BDF2 steps of the finite-element film, each from a quadratic extrapolation as in Stillfilm."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from pyoomph.solvers.pardiso import pardisoSolver

from .film import Array, Film
from .problem import FilmProblem
from .unknowns import Unknowns

MOST_ITERATIONS = 40
# Of the last correction to a velocity or a height. It leaves an error in h of about 1e-5 a time unit.
TOLERANCE = 1e-3


class Stepper(ABC):
    def __init__(self, problem: FilmProblem, dt: float, history: Sequence[Film]) -> None:
        """`history` holds three films, a step apart and newest first."""
        if not problem.is_initialised():
            problem.initialise()
        problem.initialise_dt(dt)
        problem.assign_initial_values_impulsive(dt)
        # The history is given, so there is no first-order step to start with.
        problem.timestepper.set_num_unsteady_steps_done(2)
        problem.timestepper.set_weights()
        self.problem = problem
        self.unknowns = Unknowns(problem)
        self.dt = dt
        self._levels = [self.unknowns.of(film) for film in history]
        self._steps = 0

    def surface(self) -> tuple[Array, Array, Array]:
        return self.unknowns.surface(self._levels[0])

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            self._step()

    def _step(self) -> None:
        newest, older, oldest = self._levels
        self.problem.set_history_dofs(1, newest)
        self.problem.set_history_dofs(2, older)
        guess = 3 * (newest - older) + oldest
        solution = self._solve(guess)
        if self._steps == 0:
            # The given pressures were estimates, and a jump from them would spoil the next two guesses.
            missing = (solution - guess) * self.unknowns.is_pressure
            newest, older = newest + missing, older + missing
        self._levels = [solution, newest, older]
        self._steps += 1

    @abstractmethod
    def _solve(self, guess: Array) -> Array: ...


class NewtonStepper(Stepper):
    """pyoomph's own solver at its cheapest: from so good a guess, one Newton iteration is enough."""

    def _solve(self, guess: Array) -> Array:
        self.problem.set_current_dofs(guess)
        self.problem.always_take_one_newton_step = True
        self.problem.newton_solver_tolerance = 1.0
        self.problem._activate_solver_callback()
        self.problem.unsteady_newton_solve(self.dt, False)
        return np.array(self.problem.get_history_dofs(0))


class KeptJacobianStepper(Stepper):
    """Keeps a factorised Jacobian for `lifetime` steps, and iterates with Anderson acceleration.

    The loop is ours, around pyoomph's assembly and Pardiso. In 3D a Jacobian costs over ten residuals.
    """

    def __init__(self, problem: FilmProblem, dt: float, history: Sequence[Film], lifetime: int) -> None:
        super().__init__(problem, dt, history)
        self._lifetime = lifetime
        self._factors: pardisoSolver | None = None

    def _solve(self, guess: Array) -> Array:
        self.problem.set_current_dofs(guess)
        if self._factors is None or self._steps % self._lifetime == 0:
            residual, self._factors = self._factorise()
        else:
            residual = self.problem.get_residuals()
        watched = ~self.unknowns.is_pressure
        values, images, corrections = guess, [], []
        for _ in range(MOST_ITERATIONS):
            correction = np.real(self._factors.solve(residual))
            images.append(values - correction)
            corrections.append(correction[watched])
            weights = np.linalg.lstsq(np.diff(corrections, axis=0).T, corrections[-1])[0]
            values = images[-1] - weights @ np.diff(images, axis=0)
            if np.abs(corrections[-1]).max() < TOLERANCE:
                return np.asarray(values)
            self.problem.set_current_dofs(values)
            residual = self.problem.get_residuals()
        raise RuntimeError(f"a finite-element step did not converge in {MOST_ITERATIONS} iterations")

    def _factorise(self) -> tuple[Array, pardisoSolver]:
        residual, jacobian = self.problem.assemble_jacobian(with_residual=True)
        jacobian = jacobian.copy()
        factors = self._factors
        if factors is not None and factors.update_matrix_values(jacobian):
            factors.factor_numeric_only()
        else:
            # The outer iteration does the work of Pardiso's iterative refinement, which iparm(8) turns off.
            factors = pardisoSolver(jacobian, iparm_override={8: 0})
            factors.factor()
        return residual, factors
