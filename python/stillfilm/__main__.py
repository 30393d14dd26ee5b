"""`python -m stillfilm` is the program."""

import sys

from stillfilm._core import run_program

sys.exit(run_program(sys.argv[1:]))
