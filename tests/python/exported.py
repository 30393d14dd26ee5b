"""An exported controller, called as its users call it."""

import ctypes
import re
import subprocess

import numpy as np
import scipy.io


class Compiled:
    def __init__(self, folder, real=np.float64, optimise=("-O1",)):
        flags = [
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Werror",
            *optimise,
            "-nostdlib",
            "-shared",
            "-fPIC",
        ]
        flags += ["-DCONTROLLER_FLOAT"] if real == np.float32 else []
        library = folder / f"{real.__name__}{len(optimise)}.so"
        subprocess.run(["cc", *flags, folder / "controller.c", "-o", library], check=True)
        sizes = dict(re.findall(r"#define CONTROLLER_(\w+) (\d+)\n", (folder / "controller.h").read_text()))
        self.library, self.real = ctypes.CDLL(library), real
        self.state = np.ones(2 + sum(int(sizes[part]) for part in ("STATES", "SENSORS", "ACTUATORS")), real)
        self.amplitudes = np.zeros(int(sizes["ACTUATORS"]), real)
        self.reset()

    def reset(self):
        self.library.controller_reset(self.state.ctypes)

    def update(self, heights):
        self.library.controller_update(
            self.state.ctypes, np.array(heights, self.real).ctypes, self.amplitudes.ctypes
        )
        return self.amplitudes.astype(float)

    def observe(self, heights):
        self.library.controller_observe(self.state.ctypes, np.array(heights, self.real).ctypes)

    update_partial, observe_partial = update, observe


class Matrices:
    """controller.mat, used as the manual says."""

    def __init__(self, folder):
        self.mat = scipy.io.loadmat(folder / "controller.mat")
        self.state = np.zeros(len(self.mat["A"]))

    def update(self, heights):
        mat = self.mat
        there = (heights > mat["lowest_reading"].item()) & (heights < mat["highest_reading"].item())
        waves = np.where(there, heights - 1, mat["F"] @ self.state)
        commands = mat["C"] @ self.state + mat["D"] @ waves
        self.state = mat["A"] @ self.state + mat["B"] @ waves
        return commands
