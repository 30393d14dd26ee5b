"""Compares Stillfilm with Taylor–Hood finite elements on a moving mesh, and prints a Markdown table."""

import argparse
import importlib.util
import os
import shutil
import sys
import tempfile
from pathlib import Path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.finite_elements", description=__doc__)
    parser.add_argument("--stillfilm", metavar="PATH", default="build/stillfilm", help="the program to time")
    parser.add_argument("--threads", metavar="N", type=int, default=2, help="for each code (default: 2)")
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--wave", action="store_true", help="compare the saturated 2D wave, not the speed")
    other.add_argument(
        "--suction",
        action="store_true",
        help="compare a 2D film under strong suction, not the speed",
    )
    other.add_argument("--heated", action="store_true", help="compare a 2D film over a heater, not the speed")
    arguments = parser.parse_args()
    if shutil.which(arguments.stillfilm) is None:
        parser.error(f"--stillfilm is {arguments.stillfilm}, which is not a program; `make` builds it")
    if arguments.threads < 1:
        parser.error(f"--threads is {arguments.threads}, but must be at least 1")
    if not (arguments.wave or arguments.heated) and importlib.util.find_spec("stillfilm") is None:
        parser.error("this needs the Python package; after `make test`, set PYTHONPATH=build/python")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="stillfilm-bench-") as scratch:
        # The libraries read these as they load. NumPy's idle threads would compete with pyoomph's.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        os.environ["MKL_NUM_THREADS"] = str(arguments.threads)
        os.environ["PYOOMPH_JIT_CACHE_DIR"] = str(Path(scratch) / "compiled")
        # An experiment of pyoomph's in predicting its generated code, which would print into the tables.
        os.environ["PYOOMPH_JIT_CACHE_TIER2"] = "0"
        from .program import Stillfilm

        if arguments.wave:
            from .wave import compare_waves as compare
        elif arguments.heated:
            from .heated import compare_heated as compare
        elif arguments.suction:
            from .suction import compare_suction as compare
        else:
            from .speed import compare_speed as compare
        try:
            compare(Stillfilm(arguments.stillfilm, arguments.threads), Path(scratch))
        except RuntimeError as error:
            sys.exit(f"the comparison failed: {error}")


if __name__ == "__main__":
    main()
