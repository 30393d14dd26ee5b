"""Over seeded random cases nothing crashes or is NaN, and a run from a small wave agrees with `check`.

STILLFILM_CASES sets how many; `make test-long` takes 1,000.
"""

import json
import math
import os
import random

import numpy as np
import pytest
import stillfilm

MODELS = ("navier-stokes", "weighted-residual", "benney", "second-order")


def random_case(chance):
    def between(low, high):
        return low * (high / low) ** chance.random()

    def layout(most):
        grid = (chance.randint(2, most), 1 if nz == 1 else chance.randint(1, 4))
        return {"grid": grid, "pattern": chance.choice(("regular", "regular", "perturbed", "random"))}

    nx, nz = chance.randint(6, 12), chance.choice((1, 1, 3, 4, 6))
    law = chance.choice(("none", "proportional", "lqr", "lqr", "lqg", "lqg", "static"))
    model = chance.choice(MODELS)
    designs = MODELS[1:] if law == "lqr" and model != "navier-stokes" else MODELS
    case = {
        "film": {"reynolds": between(1, 40), "capillary": between(0.005, 0.1), "angle_deg": between(20, 120)},
        "domain": {"length": between(20, 60), "width": between(20, 60)},
        "grid": {"nx": nx, "nz": nz, "ny": chance.randint(3, 5)},
        "actuators": {**layout(6), "width": between(0.05, 0.4), "seed": chance.randrange(1000)},
        "control": {"law": law, "model": chance.choice(designs), "weight": chance.uniform(0.05, 0.9)},
        "simulation": {"model": model, "start": 0},
    }
    if law == "proportional":
        case["control"] |= {"gain": between(0.1, 10), "offset": chance.uniform(0, 3)}
    if law == "lqr":
        case["control"]["flux"] = chance.choice((2 / 3, 2, "measured"))
    if law in ("lqg", "static"):
        timing = {"interval": chance.choice((0.1, 0.2, 0.5)), "delay": chance.choice((0, 0, 0.3))}
        case["sensors"] = {**layout(6), **timing, "warm_up": 0}
    return case


def small_waves(chance, case, amplitude):
    """In every mode of the grid, so that the least damped one is among them."""
    last_n, last_m = ((case["grid"][key] - 1) // 2 for key in ("nx", "nz"))
    modes = [(n, m) for n in range(last_n + 1) for m in range(-last_m if n else 0, last_m + 1)]
    # With no law, a change in the mean thickness would stay for ever.
    modes = modes[1:] if case["control"]["law"] == "none" else modes
    return [
        {"mode": mode, "amplitude": amplitude, "phase": chance.uniform(0, 1) + sum(mode)} for mode in modes
    ]


# A random box, grid or layout may well miss waves. The run and `check` must then miss the same ones.
@pytest.mark.filterwarnings(
    "ignore:.*(cannot hold|leaves out|cannot (reach|see) the unstable|No constant matrix)",
    "ignore:.*the gain is so large",
)
@pytest.mark.parametrize("seed", range(int(os.environ.get("STILLFILM_CASES", 60))))
def test_a_run_from_a_small_wave_agrees_with_check(seed):
    chance = random.Random(seed)
    case = random_case(chance)
    try:
        check = stillfilm.check(case)
    except RuntimeError as refusal:
        assert "barely" in str(refusal)
        pytest.skip("no law can be designed, and it says why")
    predicted = check.growth
    assert math.isfinite(predicted)
    if any("the gain is so large" in warning for warning in json.loads(check.summary).get("warnings", [])):
        pytest.skip("no wave is small enough for this gain, and it says so")

    # The rms changes by up to e¹⁴, while it stays linear and above round-off.
    end = min(14 / abs(predicted), 1500) if predicted else 1500
    waves = small_waves(chance, case, 1e-12 if predicted > 0 else 1e-6)
    run = stillfilm.run(case, waves=waves, end=end, output={"interval": end / 200}, dt=min(0.02, end / 4000))
    assert all(np.isfinite(run[name]).all() for name in ("h", "q", "f", "rms", "cost"))
    linear = run.isel(time=(np.maximum.accumulate(run.rms.values) < 1e-3) & (run.rms.values > 1e-13))
    assert linear.sizes["time"] > 50
    # The second half is least disturbed by the other modes, which may be much larger at first.
    half = linear.isel(time=slice(linear.sizes["time"] // 2, None))
    measured = np.polyfit(half.time, np.log(half.rms), 1)[0]
    assert measured == pytest.approx(predicted, abs=3 / end)
