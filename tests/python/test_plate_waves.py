"""Waves on an open plate, against Orr–Sommerfeld and the experiment of Liu and Gollub."""

import json
import math

import numpy as np
import pytest
import stillfilm
import tomllib
from scipy.optimize import newton

PLATE = {"ends": "open", "length": 120, "start": 0}


def spatial_root(frequency, l, **settings):  # noqa: E741
    """By Newton's method on the eigenvalues in time, with no continuation."""

    def miss(k):
        return min(stillfilm.spectrum(k=k, l=l, ny=16, **settings) + 1j * frequency, key=abs)

    return newton(miss, frequency / 1.8 - 0.01j, x1=frequency / 1.75 - 0.01j, tol=1e-11)


@pytest.mark.parametrize(
    ("model", "reynolds"),
    [("navier-stokes", 12), ("weighted-residual", 12), ("benney", 3), ("second-order", 12)],
)
@pytest.mark.parametrize("m", [0, 1, -2])
@pytest.mark.filterwarnings("ignore:.*oblique wave")  # Only one wave enters.
def test_a_small_inlet_wave_grows_as_linear_theory_says(model, reynolds, m):
    frequency, amplitude, phase, width = 0.3, 1e-6, 0.7, 160
    film = {"reynolds": reynolds, "simulation.model": model}
    wave = {"frequency": frequency, "amplitude": amplitude, "m": m, "phase": phase}
    case = {**PLATE, **film, "domain.width": width, "nx": 128, "nz": 6 if m else 1, "inlet.waves": [wave]}
    simulation = stillfilm.Simulation(case)
    across = np.exp(-2j * np.pi * m * simulation.z / width) / len(simulation.z)
    times = 220 + np.arange(8) * np.pi / (4 * frequency)
    found = sum(np.exp(1j * frequency * t) * across @ (simulation.advance_to(t).h - 1) for t in times) / 4

    assert found[0] == pytest.approx(amplitude * np.exp(1j * phase), rel=0.01)
    far = simulation.x > 30
    growth = np.polyfit(simulation.x[far], np.log(abs(found[far])), 1)[0]
    wavenumber = np.polyfit(simulation.x[far], np.unwrap(np.angle(found[far])), 1)[0]
    k = spatial_root(frequency, 2 * np.pi * m / width, **film)
    assert (growth, wavenumber) == pytest.approx((-k.imag, k.real), rel=1e-3)

    listed = stillfilm.stability(case, frequencies=[frequency]).sel(model=model)
    listed = listed.isel(wave=int(np.flatnonzero(listed.m == abs(m))[0]))
    assert (listed.growth, listed.wavenumber) == pytest.approx((-k.imag, k.real), rel=1e-5)


def test_noise_has_the_rms_and_the_band_asked_for_and_follows_its_seed():
    def inlet_heights(seed, end=2000):
        run = stillfilm.run(
            PLATE, length=30, nz=1, ny=3, end=end, inlet={"noise": 1e-5, "cutoff": 1, "seed": seed}
        )
        return run.h.sel(time=slice(50, None)).values[:, 0, 0] - 1

    h = inlet_heights(1)
    assert h.std() == pytest.approx(1e-5, rel=0.05)
    power = abs(np.fft.rfft(h * np.hanning(len(h)))) ** 2
    shares = np.histogram(2 * np.pi * np.fft.rfftfreq(len(h)), [0, 0.34, 0.68, 1.02, 4], weights=power)[0]
    assert shares / power.sum() == pytest.approx([1 / 3, 1 / 3, 1 / 3, 0], abs=0.06)
    assert np.array_equal(inlet_heights(1, 100), h[:51])
    assert abs(np.corrcoef(inlet_heights(2, 400), h[:351])[0, 1]) < 0.3


def liu_gollub(root):
    study = tomllib.loads((root / "examples/liu-gollub.toml").read_text())
    cases = {case.pop("name"): case for case in study.pop("sweep")["cases"]}
    return study, cases


def test_liu_and_gollubs_film_has_the_reference_growth_rates(root):
    waves = stillfilm.stability(liu_gollub(root)[0], frequencies=[0.084730, 0.169461, 0.254191, 0.395409])
    found = waves.sel(model="navier-stokes")
    assert found.wavenumber.values == pytest.approx([0.046514, 0.100172, 0.153637, 0.237885], rel=2e-4)
    assert found.growth.values == pytest.approx([0.005311, 0.009505, 0.010101, 0.007968], rel=5e-4)
    assert not found.absolute
    assert found.amplification == pytest.approx(math.exp(780 * 0.01016), rel=0.03)
    assert json.loads(waves.summary)["si"]["highest_frequency_hz"] == pytest.approx(13.1, abs=0.05)


@pytest.mark.parametrize(
    ("name", "crest", "trough", "millimetres"), [("3 Hz", 1.31, 0.69, 83), ("7 Hz", 1.126, 0.712, 31.9)]
)
@pytest.mark.filterwarnings("ignore:.*errors of the time steps")  # In the phase.
@pytest.mark.long_page
def test_liu_and_gollubs_waves_reach_their_published_shape(root, name, crest, trough, millimetres):
    study, cases = liu_gollub(root)
    run = stillfilm.run(study, **cases[name])
    h = run.h.isel(z=0).sel(time=slice(0, None), x=slice(520, 660))
    assert (h.max(), h.min()) == pytest.approx((crest, trough), abs=0.02)
    frequency = 2 * np.pi * float(name.removesuffix(" Hz")) * run.time_unit_s
    harmonic = ((h - 1) * np.exp(1j * frequency * h.time) * np.hanning(h.sizes["time"])[:, None]).sum("time")
    wavenumber = np.polyfit(h.x, np.unwrap(np.angle(harmonic)), 1)[0]
    assert 2 * np.pi / wavenumber * 1.282 == pytest.approx(millimetres, rel=0.02)
