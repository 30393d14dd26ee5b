"""Compares Stillfilm with Taylor–Hood finite elements on a moving mesh, and prints a Markdown table."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.finite_elements", description=__doc__)
    parser.add_argument("--stillfilm", metavar="PATH", default="build/stillfilm", help="the program to time")
    parser.add_argument("--threads", metavar="N", type=int, default=2, help="for each code (default: 2)")
    parser.add_argument("--wave", action="store_true", help="compare the saturated 2D wave, not the speed")
    arguments = parser.parse_args()
    if shutil.which(arguments.stillfilm) is None:
        parser.error(f"--stillfilm is {arguments.stillfilm}, which is not a program; `make` builds it")
    if arguments.threads < 1:
        parser.error(f"--threads is {arguments.threads}, but must be at least 1")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="stillfilm-bench-") as scratch:
        # The libraries read these as they load. NumPy's idle threads would compete with pyoomph's.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        os.environ["MKL_NUM_THREADS"] = str(arguments.threads)
        os.environ["PYOOMPH_JIT_CACHE_DIR"] = str(Path(scratch) / "compiled")
        from .program import Stillfilm
        from .speed import compare_speed
        from .wave import compare_waves

        compare = compare_waves if arguments.wave else compare_speed
        try:
            compare(Stillfilm(arguments.stillfilm, arguments.threads), Path(scratch))
        except RuntimeError as error:
            sys.exit(f"the comparison failed: {error}")


if __name__ == "__main__":
    main()
