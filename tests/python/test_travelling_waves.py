"""Waves found by Newton's method, against runs and against theory."""

import json

import numpy as np
import pytest
import stillfilm
from pytest import approx

WEIGHTED = {"simulation": {"model": "weighted-residual"}}
BENNEY = {"simulation": {"model": "benney"}, "reynolds": 2}
MODELS = [{}, WEIGHTED, BENNEY, {"simulation": {"model": "second-order"}}]
unsettled = pytest.mark.filterwarnings("ignore:a run would not settle")


def free_film(case, **settings):
    return stillfilm.Simulation(case, law="none", start=0, **settings)


def test_the_default_wave_is_that_of_the_reference():
    wave = stillfilm.wave()
    assert [wave.speed, wave.max_h, wave.min_h] == pytest.approx([1.8026, 1.5616, 0.5565], abs=2e-4)
    assert wave.residual < 1e-10
    assert wave.h.mean() == pytest.approx(1, abs=1e-14)
    assert list(wave.m) == list(range(1, 32))
    assert np.ptp((wave.q - wave.speed * wave.h).values) < 1e-12


@pytest.mark.parametrize("crests", [1, 2])
@pytest.mark.parametrize("case", MODELS, ids=str)
@unsettled
def test_a_run_from_the_wave_only_carries_it_along(case, crests):
    case = {**case, "nx": 96 * crests, "length": 32 * crests**0.9}
    wave = stillfilm.wave(case, nz=1, crests=crests)
    assert wave.residual < 1e-10
    film = free_film(case, nz=1, initial={"wave": crests}, accuracy=1e-6)
    assert abs(film.film().h[0] - wave.h).max() < 1e-12
    after_a_lap = film.advance_to(case["length"] / wave.speed)
    assert abs(after_a_lap.h[0] - wave.h).max() < 3e-5


@pytest.mark.parametrize(
    ("case", "m", "times"),
    [
        ({"nx": 96}, 1, (400, 700)),
        (
            {
                "domain": {"width": 100},
                "reynolds": 27.85,
                "capillary": 0.01391,
                "angle_deg": 6.4,
                "length": 25.3,
            },
            2,
            (400, 800),
        ),
        ({**WEIGHTED, "nx": 96}, 1, (100, 200)),
        (BENNEY, 1, (200, 300)),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*errors of the time steps")  # In the phase.
@pytest.mark.filterwarnings("ignore:Wider waves grow")  # On the flat film, not on the wave.
@pytest.mark.long_page
def test_a_ripple_grows_in_a_run_at_the_rate_that_was_predicted(case, m, times):
    predicted = stillfilm.wave(case, nz=8).spanwise_growth.sel(m=m).item()
    size = 1e-3 if predicted < 0 else 1e-8
    initial = {"wave": 1, "waves": [{"mode": [1, m], "amplitude": size}]}
    film = free_film(case, dt=0.25, tolerance=1e-7, nz=8, initial=initial)
    samples = np.linspace(*times, 101)
    ripples = [np.linalg.norm(np.fft.fft(film.advance_to(t).h, axis=0)[m]) for t in samples]
    assert np.polyfit(samples, np.log(ripples), 1)[0] == pytest.approx(predicted, rel=0.02)


@unsettled
def test_two_crests_merge_at_the_rate_that_was_predicted():
    wave = stillfilm.wave(nz=1, crests=2)
    film = free_film({}, dt=0.25, nz=1, initial={"wave": 2, "waves": [{"mode": [1, 0], "amplitude": 1e-9}]})
    odd = [np.linalg.norm(np.fft.rfft(film.advance_to(t).h[0])[1::2]) for t in (120, 220)]
    assert wave.verdict == "unstable"
    assert np.log(odd[1] / odd[0]) / 100 == pytest.approx(wave.growth, rel=0.01)


def test_long_ripples_do_not_depend_on_the_grid():
    # A wave that is pinned to its grid would give them a growth of its own.
    coarse, fine = (stillfilm.wave(length=60, domain={"width": 400}, nz=3, nx=nx) for nx in (96, 160))
    assert coarse.spanwise_growth.item() == pytest.approx(fine.spanwise_growth.item(), rel=0.01)


@pytest.mark.parametrize("case", MODELS, ids=str)
@unsettled
def test_a_branch_ends_on_the_wave_of_its_last_value(case):
    reynolds = 2.4 if case is BENNEY else 9.6
    for option, value, key in (("to_reynolds", reynolds, "reynolds"), ("to_length", 36, "length")):
        branch = stillfilm.wave(case, nz=1, **{option: value})
        there = stillfilm.wave(case, nz=1, **{key: value})
        assert branch[f"branch_{key}"][-1] == pytest.approx(value, rel=1e-12)
        assert branch.branch_speed[-1] == pytest.approx(there.speed, abs=1e-6)
        assert branch.branch_growth[-1] == pytest.approx(there.growth, abs=1e-5)


def test_a_branch_meets_the_flat_film_where_that_is_neutral():
    branch = stillfilm.wave(nz=1, length=16, to_length=10)
    told = json.loads(branch.summary)["branch"]
    assert not told["arrived"] and "merges with the flat film" in told["explanation"]
    k = 2 * np.pi / branch.branch_length[-1].item()
    leading = stillfilm.spectrum(k=k)[0]
    assert leading.real == pytest.approx(0, abs=2e-5)
    assert branch.branch_speed[-1] == pytest.approx(-leading.imag / k, abs=1e-3)


@unsettled
def test_a_branch_goes_round_a_fold_and_ends_on_a_wave_of_two_crests():
    branch = stillfilm.wave(nz=1, to_length=20)
    told = json.loads(branch.summary)["branch"]
    assert told["folds"] and "twice the crests" in told["explanation"]
    last = stillfilm.wave(nz=1, crests=2, length=told["last"]["length"])
    assert last.speed == pytest.approx(told["last"]["speed"], abs=1e-3)


@pytest.mark.filterwarnings("ignore:.*too coarse")
@pytest.mark.filterwarnings("ignore:.*errors of the time steps")  # In the phase.
def test_benneys_branch_folds_where_its_runs_begin_to_blow_up():
    case = {**BENNEY, "nz": 1, "nx": 96}
    branch = stillfilm.wave(case, to_reynolds=12)
    (fold,) = json.loads(branch.summary)["branch"]["folds"]
    turn = int(branch.branch_reynolds.argmax("point"))
    assert branch.branch_reynolds[turn] <= fold < 1.01 * branch.branch_reynolds[turn]
    assert (branch.branch_growth[:turn] < 0).all() and (branch.branch_growth[turn + 1 :] > 0).all()

    long_run = {"law": "none", "start": -2000, "end": 0, "output": {"interval": 100}}
    assert stillfilm.run(case, reynolds=0.99 * fold, **long_run).verdict != "broke down"
    with pytest.warns(UserWarning, match="Benney"):
        assert stillfilm.run(case, reynolds=1.01 * fold, **long_run).verdict == "broke down"


def test_a_grid_that_is_too_coarse_says_so_or_grows():
    with pytest.warns(UserWarning, match=r"grid\.nx = 24 is too coarse"):
        stillfilm.wave(nx=24, nz=1)
    assert stillfilm.wave(nx="auto", ny="auto", nz=1).speed == pytest.approx(1.8026, abs=2e-4)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"crests": 4}, "only those longer than 13.17"),
        ({"crests": 0}, "--crests 0"),
        ({"crests": 40}, "cannot hold such a wave"),
        ({"reynolds": 0.5}, "the flat film is stable"),
        ({"simulation": {"model": "benney"}}, "holds only lengths from"),
        ({"ends": "open"}, "needs a periodic domain"),
        ({"to_reynolds": 5, "to_length": 5}, "only one of them"),
    ],
)
def test_where_there_is_no_wave_it_says_why(settings, words):
    with pytest.raises(ValueError, match=words):
        stillfilm.wave(nz=1, **settings)


def test_a_stored_cases_default_waves_are_not_added_to_the_wave(tmp_path):
    stillfilm.check(nz=1, directory=tmp_path, report=False)
    film = stillfilm.Simulation(tmp_path / "case.toml", wave=1).film()
    assert abs(film.h[0] - stillfilm.wave(nz=1).h).max() < 1e-12


@pytest.mark.parametrize(
    ("length", "nx", "crests", "end"),
    [(40, 64, 4, approx(43.086, abs=1e-3)), (44, 70, 5, approx(52.457, abs=0.02))],
)
@unsettled
def test_a_branch_ends_on_a_wave_of_many_crests(length, nx, crests, end):
    film = {"nz": 1, "nx": nx, "simulation": {"model": "weighted-residual"}}
    found = stillfilm.wave(film, length=length, to_length=30)
    branch = json.loads(found.summary)["branch"]
    assert not branch["arrived"] and f"a wave of {crests} crests" in branch["explanation"]
    assert branch["last"]["length"] == end and len(branch["folds"]) == 1
    met = stillfilm.wave(film, length=branch["last"]["length"], crests=crests)
    assert [branch["last"]["speed"], branch["last"]["max_h"]] == approx([met.speed, met.max_h], rel=1e-6)


def test_a_real_liquids_wave_gives_its_own_flow():
    water = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "flow_rate": 2e-5, "angle_deg": 90}
    with pytest.warns(UserWarning, match="not film.flow_rate"):
        found = stillfilm.wave(film=water, length="12 mm", grid={"nx": 96, "nz": 1})
    si = json.loads(found.summary)["si"]
    carried = (
        float((found.u.integrate("s") * found.h).mean()) * si["thickness_m"] * si["surface_speed_m_per_s"]
    )
    assert si["wave_flow_rate_m2_per_s"] == approx(carried, rel=3e-3)
    assert carried > 1.1 * si["flow_rate_m2_per_s"] and "times the flat film's" in found.explanation
