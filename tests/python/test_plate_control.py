"""Laws on an open plate. The prediction works in frequency and the run in time, so each tests the other."""

import copy
import json
import os
import pickle
import random

import gymnasium
import numpy as np
import pytest
import stillfilm
from gymnasium.utils.env_checker import check_env


def rows(*places, across=1, width=32):
    return [[x, (j + 0.5) * width / across if across > 1 else 0] for x in places for j in range(across)]


SHORT = {
    "domain": {"ends": "open", "length": 100},
    "grid": {"nx": 128, "nz": 1, "ny": 4},
    "inlet": {"noise": 1e-5},
    "actuators": {"positions": rows(30), "diameter": 4},
    "sensors": {"positions": rows(10), "noise": 1e-7},
    "simulation": {"start": 0, "end": 600},
}


def test_one_slot_calms_the_nonlinear_film(root):
    run = stillfilm.run(root / "examples/plate.toml")
    free = np.sqrt((run.outlet_rms.sel(time=slice(-240, 0)) ** 2).mean())
    summary = json.loads(run.summary)
    assert (run.verdict, "warnings" in summary) == ("stabilised", False)
    assert free == pytest.approx(0.2, abs=0.04)
    assert summary["run"]["outlet_rms"] < free / 100


# The references are for noise that is white in the strip's flow, so only the rms with the law is comparable.
# Their law trusts its sensors' zeros.
@pytest.mark.parametrize(
    ("sensors", "jets", "noise", "ratio"),
    [
        ([20], [40], 0.01, 0.002),
        ([20], [40], 0.1, 0.02),
        ([20], [40], 1, 0.2),
        ([50], [40], 0.01, 0.03),
        ([20, 80], [40, 100], 0.01, 0.0003),
    ],
)
def test_the_predicted_outlet_is_the_references(root, sensors, jets, noise, ratio):
    layout = {"sensors.positions": rows(*sensors), "actuators.positions": rows(*jets)}
    case = {**layout, "sensors.noise": noise * 1e-3}
    check = stillfilm.check(root / "examples/plate.toml", **case, zeroing_time=0)
    assert check.outlet_rms / check.inlet_rms == pytest.approx(640 * ratio, rel=0.2)
    assert check.outlet_ratio == pytest.approx(float(check.with_law[-1] / check.without_law[-1]))
    assert stillfilm.check(root / "examples/plate.toml", **case).outlet_rms < 1.25 * check.outlet_rms


THREE_D = {"nz": 8, "actuators.positions": rows(30, across=4), "sensors.positions": rows(10, across=4)}
# The run and the prediction share that grid, and so its inlet noise.
coarse_across = pytest.mark.filterwarnings("ignore:the result depends on the grid. inlet.noise:UserWarning")
VARIANTS = {
    "plain": {},
    "no law": {"control.law": "none"},
    "late and slow": {"sensors.interval": 2.5, "sensors.delay": 3},
    "sensor behind": {"sensors.positions": rows(38)},
    "weighted residual": {"simulation.model": "weighted-residual"},
    "benney": {"simulation.model": "benney", "reynolds": 3},
    "designed on another model": {"control.model": "weighted-residual"},
    "proportional": {"control.law": "proportional", "gain": 0.5, "offset": 2},
    "lines": {"inlet.noise": 0, "inlet.waves": [{"frequency": 0.33, "amplitude": 1e-5}]},
    "rows": THREE_D,
    "scattered": {**THREE_D, "actuators.positions": [[30, 3], [33, 14], [29, 25]]},
    "stages": {
        "length": 420,
        "nx": 400,
        "end": 900,
        "sensors.positions": rows(20, 150, 280),
        "actuators.positions": rows(40, 170, 300),
    },
}


reads_no_sensors = pytest.mark.filterwarnings(r"ignore:\[sensors\] has no effect:UserWarning")


@pytest.mark.parametrize(
    "variant", [pytest.param(name, marks=[reads_no_sensors] * (name == "proportional")) for name in VARIANTS]
)
@coarse_across
def test_small_waves_follow_the_prediction_all_along_the_plate(variant):
    check = stillfilm.check(SHORT, **VARIANTS[variant])
    run = stillfilm.run(SHORT, **VARIANTS[variant])
    settled = run.sel(time=slice(run.time[-1] * 0.4, None))
    rms = np.sqrt(((settled.h - 1) ** 2).mean(("time", "z")))
    ratios = np.interp(check.x, rms.x, rms) / check.with_law.values
    # Some twenty periods of narrow-band noise give its rms no better than this.
    assert ratios == pytest.approx(np.ones(len(ratios)), abs=0.3)
    assert json.loads(run.summary)["run"]["outlet_rms"] == pytest.approx(check.outlet_rms, rel=0.3)
    assert np.sqrt((settled.effort**2).mean()) == pytest.approx(check.effort, rel=0.3)


def random_plate(seed):
    chance = random.Random(seed)
    length, across = chance.uniform(50, 150), chance.choice((1, 1, 1, 2))
    places = [[chance.uniform(0, length) for _ in range(chance.randint(1, 3))] for _ in range(2)]
    return {
        "film": {
            "reynolds": chance.uniform(1, 40),
            "capillary": 10 ** chance.uniform(-2.7, -1.3),
            "angle_deg": chance.uniform(5, 100),
        },
        "domain": {"ends": "open", "length": length},
        "grid": {"nx": 96, "nz": 1 if across == 1 else 3, "ny": 4},
        "inlet": {"noise": 1e-6, "seed": seed},
        "actuators": {"positions": rows(*places[0], across=across), "diameter": chance.uniform(6, 12)},
        "sensors": {
            "positions": rows(*places[1], across=across),
            "noise": 10 ** chance.uniform(-9, -6),
            "interval": chance.choice((0.5, 1, 3)),
            "delay": chance.choice((0, 0, 1.5)),
        },
        "simulation": {
            "model": chance.choice(("navier-stokes", "weighted-residual")),
            "start": 0,
            "end": 1200,
        },
        "control": {"protect": [0.9 * length, length]},
    }


def test_a_design_that_misses_its_tolerance_says_so():
    with pytest.warns(
        UserWarning, match=r"falls short of the best one: .* residual of 0.0[4-9].* aim is 0.03"
    ):
        design = stillfilm.design(
            random_plate(2), sensors={"least_noise": 1e-9, "noise": 0}, inlet={"noise": 1e-3}
        )
    assert "falls short" in json.loads(design.summary)["warnings"][0]


# The prediction is of the law as it is, and a random plate need not suit its grid.
@pytest.mark.filterwarnings(
    "ignore:the plate's law falls short of the best one:UserWarning",
    "ignore:.*(oblique wave|depends on the grid):UserWarning",
)
@pytest.mark.parametrize("seed", range(int(os.environ.get("STILLFILM_CASES", 60)) // 10))
def test_on_a_random_plate_the_law_helps_as_much_as_predicted(seed):
    case = random_plate(seed)
    check = stillfilm.check(case)
    assert check.outlet_ratio < 1.05
    assert json.loads(stillfilm.run(case).summary)["run"]["outlet_rms"] == pytest.approx(
        check.outlet_rms, rel=0.4
    )


@reads_no_sensors
@pytest.mark.filterwarnings("ignore:(grid.n[xy] = [0-9]+ is too coarse|The film ruptured):UserWarning")
def test_a_law_that_feeds_on_its_own_waves_is_called_unstable():
    settings = {"control.law": "proportional", "gain": -3, "end": 60}
    assert stillfilm.check(SHORT, **settings).verdict == "unstable"
    assert stillfilm.run(SHORT, **settings).rms.max() > 1e-2


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sensors.positions": rows(38)}, "stand behind the jets"),
        ({"sensors.delay": 12}, "a reading takes"),
        ({"sensors.noise": 3e-5}, "hides the waves"),
        ({"sensors.interval": 6}, "too long to tell"),
        ({"length": 240, "sensors.noise": 1e-6}, "stretch after the last row"),
        ({**THREE_D, "actuators.positions": rows(30, across=2)}, "too few jets across"),
        ({**THREE_D, "sensors.positions": rows(10, across=2)}, "too few sensors across"),
    ],
)
@coarse_across
def test_check_says_what_holds_a_layout_back(settings, words):
    assert words in stillfilm.check(SHORT, **settings).explanation
    assert words not in stillfilm.check(SHORT, **THREE_D).explanation


@pytest.mark.filterwarnings("ignore:the outlet's rms is taken from t = 40 on:UserWarning")
def test_the_stored_controller_repeats_the_built_in_law(tmp_path):
    case = {**SHORT, "sensors": {"positions": rows(10, 45), "warm_up": 0}}
    design = stillfilm.design(case, directory=tmp_path, report=False)
    assert design.cancel.dims == ("cancel_lag", "sensor", "actuator")
    controller = pickle.loads(pickle.dumps(stillfilm.Controller(tmp_path / "controller.nc")))
    own = stillfilm.run(
        case, law=lambda surface: controller.update(surface.readings), end=80, sensors={"interval": 1}
    )
    built_in = stillfilm.run(case, end=80)
    assert abs(built_in.amplitude).max() > 1e-5
    assert abs(own.amplitude - built_in.amplitude).max() < 1e-12


def test_place_beats_a_guess_and_puts_each_sensor_ahead_of_its_jet():
    guess = {"sensors.positions": rows(10, 60), "actuators.positions": rows(30, 80)}
    best = stillfilm.place(SHORT, **guess, count=2)
    assert (np.sort(best.sensor_x) < np.sort(best.actuator_x)).all()
    found = {
        "sensors.positions": rows(*best.sensor_x.values),
        "actuators.positions": rows(*best.actuator_x.values),
    }
    guessed, placed = (stillfilm.check(SHORT, **layout) for layout in (guess, found))
    assert placed.outlet_ratio == pytest.approx(best.outlet_ratio)
    assert placed.outlet_ratio < 0.8 * guessed.outlet_ratio


def test_place_keeps_the_jets_where_the_waves_are_still_small(root):
    best = stillfilm.place(root / "examples/plate.toml", count=1)
    found = {
        "sensors.positions": rows(*best.sensor_x.values),
        "actuators.positions": rows(*best.actuator_x.values),
    }
    run = stillfilm.run(root / "examples/plate.toml", **found, start=0)
    assert best.rms / 2 < json.loads(run.summary)["run"]["outlet_rms"] < 1.5e-3


def test_the_environment_draws_new_noise_and_rewards_the_optimal_law():
    environment = gymnasium.make(
        "stillfilm/Film-v0", case=SHORT, end=200, sensors={"noise": 0}, inlet={"noise": 1e-3}
    ).unwrapped
    check_env(environment, skip_render_check=True)
    controller = stillfilm.Controller.from_case(SHORT)

    def score(seed, policy):
        heights, _ = environment.reset(seed=seed, options={"phase": 0})
        rewards = []
        for _ in range(environment.episode_steps):
            heights, reward, *_ = environment.step(policy(heights))
            rewards.append(reward)
        return sum(rewards)

    idle = [score(seed, lambda _: np.zeros(1)) for seed in (1, 1, 2)]
    assert idle[0] == idle[1] != idle[2]
    assert 0.05 * idle[0] < score(1, controller.update) < 0
    environment.reset(seed=3)
    twin = copy.deepcopy(environment)
    assert [environment.step(np.zeros(1))[1] for _ in range(9)] == [
        twin.step(np.zeros(1))[1] for _ in range(9)
    ]


def test_a_bare_key_keeps_its_meaning():
    assert stillfilm.Simulation(waves=[], nx=8, nz=1, law="none").film().rms == 0
    assert stillfilm.Simulation(
        offset=1, law="proportional", nx=8, nz=1, waves=[]
    ).film().readings == pytest.approx(1)
