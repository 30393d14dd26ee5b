"""Calls the program, for the scripts beside this one. STILLFILM names it."""

import json
import os
import subprocess
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("STILLFILM", str(ROOT / "build/stillfilm"))


def summary_of(arguments: Sequence[object], settings: Mapping[str, object]) -> dict[str, Any]:
    """The summary, with the time of the whole command as `took`. Raises RuntimeError if there is none."""
    command = [PROGRAM, *map(str, arguments), "--json"]
    for key, value in settings.items():
        command += ["--set", f"{key}={json.dumps(value)}"]
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    summary: dict[str, Any] = json.loads(done.stdout or "{}")
    if "command" not in summary or "error" in summary:
        raise RuntimeError(done.stderr.strip().splitlines()[-1])
    return summary | {"took": time.perf_counter() - began}
