"""Where each nodal value sits in pyoomph's vector of unknowns."""

import numpy as np

from .film import Array, Film
from .problem import HEIGHT, FilmProblem


class Unknowns:
    def __init__(self, problem: FilmProblem) -> None:
        mesh = problem.get_mesh("domain")
        nodes = list(mesh.nodes())
        self._size = problem.ndof()
        # The undeformed mesh is one unit deep, so its y is s = y/h.
        self._x, self._s, self._z = (
            np.array([node.x_lagr(axis) if axis < node.ndim() else 0.0 for node in nodes])
            for axis in range(3)
        )
        # A negative number stands for a value that is pinned, or that the node does not have.
        self._numbers = {
            name: np.array([node.eqn_number(index) if index < node.nvalue() else -1 for node in nodes])
            for name, index in mesh.get_nodal_field_indices().items()
        }
        self._numbers["mesh_y"] = np.array([node.variable_position_pt().eqn_number(1) for node in nodes])
        height = mesh.has_interface_dof_id(HEIGHT)
        self._numbers[HEIGHT] = np.array(
            [
                node.eqn_number(node.additional_value_index(height)) if np.isclose(s, 1) else -1
                for node, s in zip(nodes, self._s, strict=True)
            ]
        )
        # At a surface node with no pressure, the height takes its slot.
        self._numbers["pressure"][self._numbers["pressure"] == self._numbers[HEIGHT]] = -1
        self.is_pressure = np.isin(np.arange(self._size), self._numbers["pressure"])

    def of(self, film: Film) -> Array:
        points = self._x, self._s, self._z
        h = film.height(self._x, self._z)
        fields = dict(zip(("velocity_x", "velocity_y", "velocity_z"), film.velocity(*points), strict=True))
        fields |= {"pressure": film.long_wave_pressure(*points), "mesh_y": h * self._s, HEIGHT: h}
        values = np.zeros(self._size)
        for name, numbers in self._numbers.items():
            values[numbers[numbers >= 0]] = fields[name][numbers >= 0]
        return values

    def surface(self, values: Array) -> tuple[Array, Array, Array]:
        """x, z and h at the surface nodes, by increasing x, with both ends of each period."""
        nodes = np.flatnonzero(self._numbers[HEIGHT] >= 0)
        nodes = nodes[np.argsort(self._x[nodes])]
        return self._x[nodes], self._z[nodes], values[self._numbers["mesh_y"][nodes]]
