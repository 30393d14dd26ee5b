"""Times a short run alone and two copies at once, on the default threads and on one thread each.

build/venv/bin/python bench/sharing.py [--stillfilm build/stillfilm] [--repeats 5]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

RUN = ["run", "--no-report", "--set", "simulation.start=0", "--set", "simulation.end=20"]


def seconds_for(copies: int, command: list[str]) -> float:
    """Until the last copy ends."""
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        processes = [
            subprocess.Popen(
                [*command, "-o", f"{folder}/{copy}"],
                env=environment,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            for copy in range(copies)
        ]
        statuses = [process.wait() for process in processes]
        seconds = time.perf_counter() - start
    if any(statuses):
        raise SystemExit(f"{' '.join(command)} exited with statuses {statuses}")
    return seconds


@contextmanager
def busy_cores(count: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(process.kill)
        yield


def print_row(label: str, copies: int, program: str, repeats: int) -> None:
    """The two settings take turns, so that a change in the machine's load falls on both."""
    pairs = [
        (seconds_for(copies, [program, *RUN]), seconds_for(copies, [program, *RUN, "--threads", "1"]))
        for _ in range(repeats)
    ]
    default, single = (statistics.median(times) for times in zip(*pairs, strict=True))
    ratios = [a / b for a, b in pairs]
    spread = f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    print(f"| {label} | {default:.2f} s | {single:.2f} s | {spread} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()

    print("| Work | Default threads | One thread each | Ratio |\n|---|---|---|---|")
    print_row("One run", 1, arguments.stillfilm, arguments.repeats)
    print_row("Two runs", 2, arguments.stillfilm, arguments.repeats)
    with busy_cores(len(os.sched_getaffinity(0))):
        print_row("Two runs, with a busy loop on each core", 2, arguments.stillfilm, arguments.repeats)


if __name__ == "__main__":
    main()
