"""Over seeded random rigs, `check` passes all through each margin of `robust`, and fails just beyond it.

STILLFILM_CASES sets how many, as in test_random_cases.py.
"""

import json
import math
import os
import random
import re

import numpy as np
import pytest
import scipy.interpolate
import scipy.linalg
import scipy.signal
import stillfilm

CASES = int(os.environ.get("STILLFILM_CASES", 60))
MODELS = ("navier-stokes", "weighted-residual", "second-order", "benney")
LAWS = ("proportional", "lqr", "lqg", "static", "sampled static", "lqr")
# Random rigs on coarse grids deserve these.
ROUGH_RIG = (
    "(Longer|Wider) waves grow",
    "mode .* is unstable, but grid.nx",
    "grid.ny = .* is too coarse",
    "the gain is so large",
    "the plate's law falls short of the best one",
    "the margin in .* may be narrower than given. at its end mode",
    "No constant matrix was found",
    "sensors.delay = .* is rounded up",
    "the actuators are not where",
    ".*oblique wave",
    ".*depends on the grid",
)
pytestmark = pytest.mark.filterwarnings(*(f"ignore:{words}:UserWarning" for words in ROUGH_RIG))


def between(chance, low, high):
    return low * (high / low) ** chance.random()


def random_box(chance, law, models=MODELS):
    nz = chance.choice((1, 1, 3))
    model = chance.choice(models)
    length = between(chance, 15, 40)

    def layout():
        grid = (chance.randint(2, 5), 1 if nz == 1 else chance.choice((1, 3)))
        return {"grid": grid, "pattern": chance.choice(("regular", "regular", "perturbed"))}

    case = {
        "film": {
            "reynolds": between(chance, 1, 20),
            "capillary": between(chance, 0.01, 0.05),
            "angle_deg": between(chance, 20, 90),
        },
        "domain": {"length": length, "width": between(chance, 10, 30)},
        "grid": {"nx": chance.randint(10, 24 if nz == 1 else 12), "nz": nz, "ny": 3},
        "actuators": {
            **layout(),
            "width": between(chance, 0.1, 0.3),
            "seed": chance.randrange(1000),
            "lag": chance.choice((0, 0, between(chance, 0.1, 2))),
        },
        "control": {"law": law.split()[-1], "model": model},
        "simulation": {"model": model},
        "sensors": {},
    }
    if law == "proportional":
        case["control"] |= {"gain": between(chance, 0.2, 3), "offset": chance.uniform(0, 4)}
        return case
    case["control"]["weight"] = chance.uniform(0.05, 0.9)
    if law == "lqr" and chance.random() < 0.6:
        case["control"]["flux"] = "measured"
    else:
        case["control"]["model"] = chance.choice((model, "weighted-residual"))
    if law != "lqr":
        case["sensors"] = layout()
    if law in ("lqg", "sampled static"):
        case["sensors"] |= {"interval": chance.choice((0.2, 0.5, 1)), "delay": chance.choice((0, 0, 0.3, 1))}
    return case


def random_plate(chance, law):
    length, nz = chance.uniform(40, 80), chance.choice((1, 1, 7))
    width = chance.uniform(8, 20)
    rows = [chance.uniform(0.35, 0.5) * length] + [0.8 * length] * (chance.random() < 0.3)

    def points(ahead):
        return [[x - ahead, z * width] for x in rows for z in ((0,) if nz == 1 else (0.25, 0.75))]

    case = {
        "film": {
            "reynolds": chance.uniform(4, 15),
            "capillary": between(chance, 0.01, 0.04),
            "angle_deg": chance.uniform(30, 80),
        },
        "domain": {"ends": "open", "length": length, "width": width},
        "grid": {"nx": 40, "nz": nz, "ny": 3},
        "inlet": {"noise": 1e-6},
        "actuators": {
            "positions": points(0),
            "diameter": chance.uniform(5, 8),
            "lag": chance.choice((0, 0.5)),
        },
        "control": {"law": law},
        "simulation": {"model": chance.choice(MODELS[:3])},
        "sensors": {},
    }
    if law == "proportional":
        case["control"] |= {
            "gain": between(chance, 0.3, 2) * (1 if nz == 1 else 3),
            "offset": chance.uniform(0, 3),
        }
    else:
        case["sensors"] = {
            "positions": points(chance.uniform(-3, 13)),
            "noise": between(chance, 1e-9, 1e-7),
            "interval": chance.choice((1, 2)),
            "delay": chance.choice((0, 1)),
        }
    return case


class Rig:
    """A case in film units, and how to type it: as it is, or as a real liquid wholly in SI units."""

    def __init__(self, case, real):
        self.case, self.real, self.stored = case, real, {}
        film = case["film"]
        weight = 1000 * 9.80665 * math.sin(math.radians(film["angle_deg"]))
        self.metres = (2 * film["reynolds"] * 5e-3**2 / (1000 * weight)) ** (1 / 3)
        self.speed = weight * self.metres**2 / (2 * 5e-3)

    def typed(self, flow_rate=1, viscosity=1, **sections):
        case = {name: keys | sections.get(name, {}) for name, keys in self.case.items()}
        case["control"] |= self.stored
        if not self.real:
            return case
        film, metres, seconds = case["film"], (self.metres, "m"), (self.metres / self.speed, "s")
        case["film"] = {
            "density": 1000,
            "viscosity": 5e-3 * viscosity,
            "surface_tension": 5e-3 * self.speed / film["capillary"],
            "flow_rate": 2 / 3 * self.speed * self.metres * flow_rate,
            "angle_deg": film["angle_deg"],
        }
        if case["control"]["law"] == "static" and "interval" not in case["sensors"]:
            case["simulation"]["dt"] = 0.1
        gain = (self.speed, "m/s") if case["grid"]["nz"] == 1 else (self.speed * self.metres, "m2/s")
        units = dict.fromkeys(("length", "width", "diameter", "positions", "offset", "noise"), metres)
        units |= dict.fromkeys(("lag", "interval", "delay", "dt"), seconds) | {"gain": gain}

        def spelled(value, size, unit):
            return (
                [spelled(item, size, unit) for item in value]
                if np.ndim(value)
                else f"{value * size:.17g} {unit}"
            )

        for name, keys in case.items():
            for key in keys.keys() & units.keys():
                if (name, key) != ("actuators", "width"):
                    keys[key] = spelled(keys[key], *units[key])
        return case

    def measure(self, **changes):
        check = stillfilm.check(self.typed(**changes))
        if "inlet" not in self.case:
            return 0 if check.verdict == "neutral" else check.growth
        return check.outlet_ratio if check.verdict == "stable" else math.inf


def working_rig(seed, make, law, real, folder):
    """The first random rig on which the law works, with that law stored."""
    chance = random.Random(seed)
    while True:
        rig = Rig(make(chance, law), real)
        try:
            if rig.measure() < (0.7 if "inlet" in rig.case else -1e-4):
                break
        except RuntimeError as refusal:
            assert "barely" in str(refusal)
    if law != "proportional":
        stillfilm.design(rig.typed(), directory=folder, report=False)
        stored = {"gain_file": folder / ("gain.nc" if law == "lqr" else "controller.nc")}
    else:
        stored = {}
    limit = {"outlet_ratio": chance.choice((0.8, 1))} if "inlet" in rig.case else {}
    margins = stillfilm.robust(rig.typed(), **limit)
    rig.stored = stored
    return rig, margins, chance


def delayed_growth(rig):
    """For a law that reads no sensors, which `check` cannot delay: dense eigenvalues, with Padé's delay."""
    case, control = rig.case, rig.case["control"]
    if "inlet" in case or (control["law"] == "lqr" and control.get("flux") != "measured"):
        return None
    film = stillfilm.linear_system(case)
    jets, functions = film.B.shape[1], len(film.basis)
    if control["law"] == "lqr":
        gain = -np.linalg.solve(
            film.R, film.B.T @ scipy.linalg.solve_continuous_are(film.A, film.B, film.Q, film.R)
        )
    else:
        x, z = (stillfilm.Simulation(case).actuators - [control["offset"], 0]).T
        across, along = (
            np.exp(2j * np.pi * np.outer(place / case["domain"][size], np.fft.fftfreq(count, 1 / count)))
            / count
            for place, size, count in zip((z, x), ("width", "length"), film.basis.shape[1:], strict=True)
        )
        gain = np.zeros(film.B.T.shape)
        heights = np.einsum("im,fmn,in->if", across, np.fft.fft2(film.basis), along).real
        gain[:, :functions] = -control["gain"] * heights
    at_once = np.zeros_like(gain)
    if case["actuators"]["lag"] > 0:
        at_once[:, -jets:] = gain[:, -jets:]
    top, bottom = scipy.interpolate.pade([(-1) ** n / math.factorial(n) for n in range(15)], 7)
    a, b, c, d = (np.kron(np.eye(jets), part) for part in scipy.signal.tf2ss(top.c, bottom.c))

    def growth(delay):
        late = gain - at_once
        loop = np.block([[film.A + film.B @ (at_once + d @ late), film.B @ c], [b @ late / delay, a / delay]])
        return np.linalg.eigvals(loop).real.max()

    return growth


def twister(seed):
    """The first numbers of C++'s mt19937_64, from 0 to 1."""
    state, mask = [seed % 2**64], 2**64 - 1
    for i in range(1, 312):
        state.append((6364136223846793005 * (state[-1] ^ state[-1] >> 62) + i) & mask)
    for i in range(156):
        x = state[i] >> 31 << 31 | state[i + 1] & 2**31 - 1
        y = state[i + 156] ^ x >> 1 ^ (x & 1) * 0xB5026F5AA96619E9
        y ^= y >> 29 & 0x5555555555555555
        y ^= y << 17 & 0x71D67FFFEDA60000
        y ^= y << 37 & 0xFFF7EEE000000000
        yield ((y ^ y >> 43) >> 11) / 2**53


def assert_tolerance(rig, margins):
    """On the very layouts that `robust` drew."""
    places = stillfilm.Simulation(rig.case).actuators
    sizes = np.array([rig.case["domain"]["length"], rig.case["domain"]["width"]])
    axes = 1 if rig.case["grid"]["nz"] == 1 else 2

    def fails(trial, rms):
        numbers = np.fromiter(twister(1 + 0x9E3779B97F4A7C15 * trial), float, 2 * axes * len(places))
        errors = np.sqrt(-2 * np.log(1 - numbers[::2])) * np.cos(2 * np.pi * numbers[1::2])
        moved = places.copy()
        moved[:, :axes] += rms / math.sqrt(axes) * errors.reshape(-1, axes)
        if "inlet" in rig.case:
            moved[:, 0] = moved[:, 0].clip(0, sizes[0] * (1 - 1e-12))
        jets = {key: value for key, value in rig.case["actuators"].items() if key not in ("grid", "pattern")}
        other = Rig(rig.case | {"actuators": jets | {"positions": (moved % sizes).tolist()}}, rig.real)
        other.stored = rig.stored
        return not other.measure() < margins.limit

    assert sum(fails(trial, margins.position) for trial in range(60)) <= 3


def assert_margins(rig, margins, chance, points, record):
    case = rig.case
    unjudged = " ".join(json.loads(margins.summary).get("warnings", []))

    def assert_range(name, passes, edge, last, as_value):
        """In a coordinate that is 0 on the case's own rig."""
        end = last if math.isnan(edge) else edge
        shares = [(i + chance.random()) / points for i in range(points)] + [1 - 1e-9]
        # Where no end was found, the range is long, and its beginning must not be neglected.
        inside = [end * share ** (3 if math.isnan(edge) else 1) for share in shares]
        assert [as_value(x) for x in inside if x > 0 and not passes(as_value(x))] == [], name
        record("inside", len(inside))
        if not math.isnan(edge) and not re.search(f"margin in {name}[a-z ]* may be wider", unjudged):
            beyond = (
                edge + max(0.012 * edge, 1e-4) * step / 12 for step in (12, 6, 3, 9, 1, 2, 4, 5, 7, 8, 10)
            )
            assert not all(passes(as_value(x)) for x in beyond), name
            record("edges", 1)

    def passes_with(changes):
        return lambda value: rig.measure(**changes(value)) < margins.limit

    factors = {"gain": (margins.gain, 100, lambda value: {"actuators": {"strength": value}})}
    if rig.real:
        factors["flow rate"] = (margins.flow_rate, 16, lambda value: {"flow_rate": value})
        factors["viscosity"] = (margins.viscosity, 16, lambda value: {"viscosity": value})
    else:
        own = case["film"]["reynolds"]
        ends = np.divide(margins.reynolds, own)
        factors["Reynolds"] = (ends, 16, lambda value: {"film": {"reynolds": own * value}})
    for name, (ends, most, changes) in factors.items():
        for sign, end in zip((-1, 1), ends, strict=True):
            edge, last = sign * math.log(end), math.log(most)
            assert_range(name, passes_with(changes), edge, last, lambda x, sign=sign: math.exp(sign * x))

    lag, delay = case["actuators"]["lag"], case["sensors"].get("delay", 0)
    assert_range("lag", passes_with(lambda x: {"actuators": {"lag": lag + x}}), margins.lag, 1000, float)
    if case["sensors"]:
        passes = passes_with(lambda x: {"sensors": {"delay": delay + x}})
        assert_range("delay", passes, margins.delay, 90, float)
    elif growth := delayed_growth(rig):
        assert_range("delay", lambda x: growth(max(x, 1e-3)) < 0, margins.delay, 90, float)

    for section, worst in (("actuators", margins.dead_actuator), ("sensors", margins.dead_sensor)):
        if layout := case[section]:
            count = len(layout["positions"]) if "positions" in layout else math.prod(layout["grid"])
            losses = [rig.measure(**{section: {"dead": [number + 1]}}) for number in range(count)]
            assert max(losses) == pytest.approx(math.inf if math.isnan(worst) else worst, rel=1e-3, abs=1e-6)
            record("losses", count)
    if rig.stored and not math.isnan(margins.position):
        assert_tolerance(rig, margins)
        record("tolerances", 1)


@pytest.mark.parametrize("seed", range(CASES // 10))
def test_in_a_box(seed, tmp_path, record_property):
    law = LAWS[seed % len(LAWS)]
    assert_margins(*working_rig(seed, random_box, law, seed % 5 in (1, 2), tmp_path), 12, record_property)


def test_two_ripples_that_resonate_end_the_margin_in_reynolds_number(tmp_path):
    def box(chance, law):
        return random_box(chance, law, ("navier-stokes", "weighted-residual", "benney"))

    rig, margins, _ = working_rig(5014, box, "sampled static", False, tmp_path)
    inside = np.geomspace(rig.case["film"]["reynolds"], margins.reynolds[1], 100)
    assert max(rig.measure(film={"reynolds": value}) for value in inside) < 0
    # The law works again beyond the window.
    assert margins.reynolds[1] < 11.5 and rig.measure(film={"reynolds": 11.5}) < 0


@pytest.mark.parametrize("seed", range(CASES // 30))
def test_on_a_plate(seed, tmp_path, record_property):
    law = "proportional" if seed % 3 == 1 else "lqg"
    assert_margins(*working_rig(seed, random_plate, law, seed % 2 == 0, tmp_path), 4, record_property)
