import pathlib
import tempfile
from typing import Any

from numpy.typing import ArrayLike

from stillfilm import _core
from stillfilm._case import CaseSource, Path, read_case
from stillfilm._simulation import Array, as_vector


class Controller:
    """A law that reads sensors, on its own: surface heights in, amplitudes out. `file` is a controller.nc.

    Call update() or observe() once every `interval`, with readings that are `delay` old. `sensors` and
    `actuators` have a row (x, z) for each, in the order of the heights and of the amplitudes.
    """

    summary: str | None = None
    """As JSON, if `identify` made it from a case."""

    def __init__(self, file: Path) -> None:
        self._adopt(_core.Controller(file))

    def _adopt(self, core: _core.Controller) -> None:
        self._core = core
        self.sensors: Array = self._core.sensors
        self.actuators: Array = self._core.actuators
        self.interval: float = self._core.interval
        self.delay: float = self._core.delay

    @classmethod
    def from_case(cls, case: CaseSource = None, **settings: Any) -> "Controller":
        """Designs the controller of a case: that of "lqg", unless its own law reads sensors."""
        whole = read_case(case, settings)
        if not whole.reads_sensors:
            whole = read_case(case, settings, {"control.law": "lqg"})
        return cls._around(_core.design_controller(whole))

    @classmethod
    def _around(cls, core: _core.Controller) -> "Controller":
        controller = cls.__new__(cls)
        controller._adopt(core)
        return controller

    def update(self, heights: ArrayLike) -> Array:
        """The amplitudes to hold until the next call. A height not between 0.01 and 20 is skipped."""
        return self._core.update(as_vector(heights))

    def observe(self, heights: ArrayLike) -> None:
        """Takes readings with the actuators off, which lets the estimate settle before control starts."""
        self._core.observe(as_vector(heights))

    def update_partial(self, heights: ArrayLike) -> Array:
        """As update(), but a missing reading may also be NaN or infinite, and all may be missing at once."""
        return self._core.update_partial(as_vector(heights))

    def observe_partial(self, heights: ArrayLike) -> None:
        """As observe(), but a height may be NaN."""
        self._core.observe_partial(as_vector(heights))

    @property
    def flow(self) -> float:
        """The flow that it believes in, over that of its design. It stays 1 without `control.adapt`."""
        return self._core.flow

    def save(self, file: Path) -> None:
        """Writes the law as a controller.nc, without what it remembers of past readings."""
        self._core.write(file)

    def reset(self) -> None:
        """Goes back to believing that the film is flat, as when loaded."""
        self._core.reset()

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds controller.nc itself, and so has that format's promises."""
        with tempfile.TemporaryDirectory(prefix="stillfilm-") as folder:
            file = pathlib.Path(folder, "controller.nc")
            self._core.write(file)
            return {**vars(self), "_core": (file.read_bytes(), self._core.save())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        contents, (memory, has_read) = state["_core"]
        vars(self).update(state)
        with tempfile.TemporaryDirectory(prefix="stillfilm-") as folder:
            file = pathlib.Path(folder, "controller.nc")
            file.write_bytes(contents)
            self._core = _core.Controller(file)
        self._core.restore(memory, has_read)
