"""A key that is given its usual value counts as given."""

PLANAR = {
    "grid.nz": 1,
    "grid.nx": 32,
    "simulation.end": 20,
    "simulation.accuracy": 0.1,
    "control.law": "none",
}


def test_the_usual_tolerance_is_heeded(stillfilm):
    def final_rms(**given):
        return stillfilm.summary("run", "-o", "out", "--overwrite", "--no-report", settings=PLANAR | given)[
            "run"
        ]["final_rms"]

    usual, beside = (final_rms(**{"simulation.tolerance": value}) for value in (1e-5, 1.000001e-5))
    assert abs(usual - beside) < 1e-3 * abs(usual - final_rms())


def test_a_sweep_tells_the_usual_tolerance_from_none(stillfilm, tmp_path):
    (tmp_path / "study.toml").write_text('[sweep]\n"simulation.start" = [18, 19]\n')

    def computed(given):
        words = ("sweep", "study.toml", "-o", "out", "--no-report")
        return stillfilm.summary(*words, settings=PLANAR | given)["sweep"]["computed"]

    given = {"simulation.tolerance": 1e-5}
    assert [computed(given), computed(given), computed({}), computed({})] == [2, 0, 2, 0]
