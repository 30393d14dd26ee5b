"""The package beside other libraries, threads and processes. Each test needs a process of its own."""

import os
import signal
import subprocess
import sys
import textwrap

import pytest

PRELUDE = """
import ctypes, os, pathlib, warnings
import numpy as np

warnings.simplefilter("error", UserWarning)
warnings.filterwarnings("ignore", "grid.n[xyz] = .* is too coarse")
warnings.filterwarnings("ignore", ".sensors. has no effect on control.law")
FILM = {"nx": 32, "nz": 32, "start": 0, "end": 0.5}

def helpers_of_a_simulation():
    import stillfilm
    stillfilm.Simulation(FILM, law="none").advance_to(0.2)
    tasks = pathlib.Path("/proc/self/task").iterdir()
    return [int(task.name) for task in tasks if (task / "comm").read_text().strip() == "stillfilm-pool"]

def final_film(_=None):
    import stillfilm
    return stillfilm.Simulation(FILM).advance_to(0.3).h

blas = ctypes.CDLL("libopenblas.so.0")
openmp = ctypes.CDLL("libgomp.so.1")
"""

two_cores = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")


@pytest.fixture(params=["system", "openmp"])
def python(request, program, root):
    """Runs code with the system's OpenBLAS, and with the one built on OpenMP, and returns what it prints."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("OMP_", "OPENBLAS_"))}
    environment["PYTHONPATH"] = str(program.parent / "python")
    if request.param == "openmp":
        installed = next(root.glob("build/openmp-blas/usr/lib/*/openblas-openmp"), None)
        folder = os.environ.get("STILLFILM_OPENMP_BLAS", installed)
        if folder is None:
            pytest.skip("set STILLFILM_OPENMP_BLAS to the folder of an OpenBLAS built on OpenMP")
        environment["LD_LIBRARY_PATH"] = str(folder)

    def run(code, **variables):
        command = [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]
        with subprocess.Popen(
            command, env=environment | variables, stdout=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            try:
                output, _ = process.communicate(timeout=120)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                raise
        assert process.returncode == 0
        return output.strip()

    return run


def test_forked_workers_give_the_parents_results(python):
    code = """
        import gymnasium, multiprocessing, stillfilm
        expected = final_film()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print([np.array_equal(h, expected) for h in pool.map(final_film, range(2))])

        envs = gymnasium.make_vec("stillfilm/Film-v0", 2, "async", {"context": "fork"}, case=FILM)
        envs.reset(seed=[1, 1])
        readings = envs.step(np.zeros(envs.action_space.shape, np.float32))[0]
        envs.close()
        print(np.array_equal(*readings), np.array_equal(final_film(), expected))
    """
    assert python(code, OMP_NUM_THREADS="2") == "[True, True]\nTrue True"


@pytest.mark.parametrize("python", ["system"], indirect=True)
def test_a_fork_beside_a_thread_that_reads_units_does_not_hang(python, root, tmp_path):
    code = f"""
        import signal, stillfilm, threading, time
        water = "{root}/examples/water.toml"
        # Each checkpoint stores the case, and reads these units again without the GIL.
        jets = [[f"100 mm2/({{i}} mm)", 0] for i in range(4, 500)]
        case = {{"nx": 4, "nz": 1, "law": "none", "initial.waves": [], "actuators.positions": jets}}
        case |= {{"end": 1e4, "checkpoint_seconds": 0, "directory": "{tmp_path}"}}
        threading.Thread(target=stillfilm.run, args=[water], kwargs=case, daemon=True).start()
        for _ in range(20):
            time.sleep(0.02)
            if (child := os.fork()) == 0:
                signal.alarm(20)
                stillfilm.spectrum(water, k=1, length="30 mm")
                os._exit(0)
            assert os.waitpid(child, 0)[1] == 0
        print("done")
    """
    assert python(code, OMP_NUM_THREADS="1") == "done"


LONG_CALLS = {
    "a run": "stillfilm.run(FILM, end=1e5)",
    "a law in Python": "stillfilm.run(FILM, end=1e5, law=lambda surface: time.sleep(0.01) or np.zeros(64))",
    "many steps": "[film.step() for film in [stillfilm.Simulation(FILM)] for _ in range(10**6)]",
    "a call that cannot stop": "[stillfilm.linear_system(nx=48, nz=48) for _ in range(10**6)]",
}


@pytest.mark.parametrize("python", ["system"], indirect=True)
@pytest.mark.parametrize("call", LONG_CALLS)
def test_python_may_exit_while_a_daemon_thread_is_in_a_long_call(python, call):
    code = f"""
        import stillfilm, threading, time
        thread = threading.Thread(target=lambda: {LONG_CALLS[call]}, daemon=True)
        thread.start()
        time.sleep(0.5)
        print(thread.is_alive())
    """
    assert python(code, OMP_NUM_THREADS="2") == "True"


def test_no_call_changes_a_setting_of_the_process(python):
    code = """
        import gymnasium, locale, netCDF4, xarray
        blas.openblas_set_num_threads(3)
        openmp.omp_set_num_threads(3)

        def settings():
            status = pathlib.Path("/proc/thread-self/status").read_text().splitlines()
            masks = [row for row in status if row.startswith(("Umask", "SigBlk", "SigIgn", "Cpus_allowed"))]
            counts = blas.openblas_get_num_threads(), openmp.omp_get_max_threads()
            return counts, masks, os.getcwd(), locale.setlocale(locale.LC_ALL), np.float64(1e-308) / 10 > 0

        before = settings()
        import stillfilm
        small = {"nx": 16, "nz": 1, "start": 0, "end": 1, "sensors.grid": (4, 1)}
        calls = {
            "import": lambda: None,
            "set_threads": lambda: stillfilm.set_threads(2),
            "run": lambda: stillfilm.run(small),
            "check": lambda: stillfilm.check(small),
            "simulation": final_film,
            "linear_system": lambda: stillfilm.linear_system(small),
            "controller": lambda: stillfilm.Controller.from_case(small).update(np.ones(4)),
        }
        for name, call in calls.items():
            call()
            assert settings() == before, name
        try:
            stillfilm.run(small, law=lambda surface: 1 / 0)
        except ZeroDivisionError:
            print(settings() == before)
    """
    assert python(code) == "True"


def test_results_do_not_depend_on_the_users_blas_threads(python):
    code = """
        import hashlib, stillfilm
        stillfilm.set_threads(2)
        case = FILM | {"actuators": {"pattern": "random", "count": 24}}
        case["sensors"] = {"pattern": "random", "count": 24}
        controller = stillfilm.Controller.from_case(case)
        results = [controller.update(1 + 0.01 * np.sin(np.arange(24) + i)) for i in range(3)]
        results.append(stillfilm.Simulation(case).advance_to(0.3).h)
        results.append(stillfilm.linear_system(case, nx=12, nz=12).B)
        print([hashlib.sha256(result.tobytes()).hexdigest() for result in results])
    """
    assert python(code, OMP_NUM_THREADS="3") == python(code, OMP_NUM_THREADS="1")


@pytest.mark.parametrize(
    ("variables", "setting", "threads"),
    [
        ({"OMP_NUM_THREADS": "3"}, "", 3),
        ({"OMP_NUM_THREADS": "3", "OMP_THREAD_LIMIT": "2"}, "", 2),
        ({"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"}, "", 2),
        ({"OMP_NUM_THREADS": "1"}, "openmp.omp_set_num_threads(3)", 3),
        ({}, "stillfilm.set_threads(3); blas.openblas_set_num_threads(1)", 3),
        ({}, "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])", 1),
    ],
)
def test_the_thread_count_follows_the_user(python, variables, setting, threads):
    code = f"import stillfilm\n{setting}\nprint(1 + len(helpers_of_a_simulation()))"
    assert python(code, **variables) == str(threads)


@two_cores
def test_helpers_are_not_bound_to_the_callers_core(python):
    code = """
        (helper,) = helpers_of_a_simulation()
        print(os.sched_getaffinity(helper) > os.sched_getaffinity(0))
    """
    assert python(code, OMP_NUM_THREADS="2", OMP_PROC_BIND="true") == "True"
