"""Replays an hour of 16 probes at 1 kHz, and prints its time and peak memory. It fails beyond 30 s or 500 MB.

PYTHONPATH=build/python build/venv/bin/python -m bench.long_log [--stillfilm build/stillfilm] [--minutes 60]
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROBES, RATE = 16, 1000
MOST_SECONDS, MOST_MEGABYTES = 30, 500

CASE = f"""
[film]
density = "998 kg/m3"
viscosity = "1 mPa s"
surface_tension = "72 mN/m"
thickness = "0.2 mm"
angle_deg = "30 deg"
[domain]
length = "60 mm"
[grid]
nx = 64
nz = 1
[actuators]
grid = [{PROBES}, 1]
[control]
law = "lqg"
[sensors]
grid = [{PROBES}, 1]
interval = "10 ms"
"""


def write_log(path: Path, minutes: int, encoding: str, instrument: bool) -> None:
    """An instrument's log has times of day, semicolons, decimal commas and Windows' line ends."""
    generator = random.Random(1)
    lines = [",".join(f"{generator.gauss(0.2, 0.002):.5f}" for _ in range(PROBES)) for _ in range(RATE)]
    second = "".join(f"@.{i:03},{line}\n" for i, line in enumerate(lines))
    header = ",".join(["Time" if instrument else "t (s)", *(f"h{i + 1} (mm)" for i in range(PROBES))]) + "\n"
    if instrument:
        header, second = (
            text.replace(",", ";").replace(".", ",").replace("\n", "\r\n") for text in (header, second)
        )
    with path.open("w", encoding=encoding, newline="") as file:
        file.write(header)
        for s in range(60 * minutes):
            file.write(
                second.replace(
                    "@",
                    f"2026-01-05 {10 + s // 3600}:{s // 60 % 60:02}:{s % 60:02}" if instrument else str(s),
                )
            )


def within_limits(label: str, log: Path, command: list[str | Path]) -> bool:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise SystemExit(f"{label}: exited with status {process.returncode}")
    seconds, megabytes = time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6
    size, processor = log.stat().st_size / 1e6, usage.ru_utime + usage.ru_stime
    print(
        f"| {label} | {size:.0f} MB | {seconds:.1f} s | {processor:.1f} s | {megabytes:.0f} MB |", flush=True
    )
    return seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    parser.add_argument("--minutes", type=int, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        case, design, log, out = (Path(folder, name) for name in ("case.toml", "design", "log.csv", "out"))
        case.write_text(CASE)
        subprocess.run(
            [arguments.stillfilm, "design", case, "-o", design, "--no-report"],
            capture_output=True,
            check=True,
        )
        program = [arguments.stillfilm, "replay", design, log, "-o", out, "--overwrite"]
        script = "import sys, stillfilm; stillfilm.replay(*sys.argv[1:])"

        print("| Replay | Log | Time | Processor time | Peak memory |\n|---|---|---|---|---|")
        write_log(log, arguments.minutes, "utf-8", instrument=False)
        met = [
            within_limits("The program, with its tables and report", log, program),
            within_limits("Python, into a dataset", log, [sys.executable, "-c", script, design, log]),
        ]
        write_log(log, arguments.minutes, "utf-16", instrument=True)
        met.append(within_limits("The program, from UTF-16 with dates and decimal commas", log, program))
    if not all(met):
        raise SystemExit(f"A replay took more than {MOST_SECONDS} s or {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
