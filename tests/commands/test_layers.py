"""The check of `make lint` that keeps the layers in order."""

import shutil
import subprocess

import pytest


@pytest.mark.parametrize(
    ("path", "include", "passes"),
    [
        ("src/solvers/new.cpp", '"physics/model.hpp"', True),
        ("src/case/new.cpp", '"stillfilm/case.hpp"', True),
        ("src/physics/new.cpp", '"solvers/residual.hpp"', False),
        ("src/physics/new.cpp", '"../solvers/residual.hpp"', False),
        ("src/analysis/new.hpp", '"stillfilm/case.hpp"', False),
        ("src/control/new.hpp", "<stillfilm/commands.hpp>", False),
        ("include/stillfilm/film.hpp", '"stillfilm/case.hpp"', False),
        ("src/elsewhere/new.cpp", "<vector>", False),
    ],
)
def test_an_include_must_point_to_an_earlier_layer(root, tmp_path, path, include, passes):
    shutil.copy(root / "CMakeLists.txt", tmp_path)
    (tmp_path / path).parent.mkdir(parents=True)
    (tmp_path / path).write_text(f"#include {include}\n")
    result = subprocess.run([root / "scripts/check-layers", tmp_path], capture_output=True, text=True)
    assert (result.returncode == 0, path in result.stderr) == (passes, not passes)


@pytest.mark.parametrize(
    ("layer", "line", "passes"),
    [
        ("workflows", "if (is_plate(c)) return;", False),
        ("report", "return c.domain.ends == other;", False),
        ("solvers", "const auto open = Ends::open;", False),
        ("workflows", '#include "domain/plate/plate.hpp"', False),
        ("control", 'return grid.topology().stored_name() == "open";', False),
        ("workflows", 'warn("domain.ends is open");  // is_plate', True),
        ("domain", "if (is_plate(c)) return;", True),
        ("case", "if (is_plate(c)) return;", True),
    ],
)
def test_only_two_layers_may_ask_for_the_domain(root, tmp_path, layer, line, passes):
    shutil.copy(root / "CMakeLists.txt", tmp_path)
    (tmp_path / "src" / layer).mkdir(parents=True)
    (tmp_path / "src" / layer / "new.cpp").write_text(line + "\n")
    result = subprocess.run([root / "scripts/check-layers", tmp_path], capture_output=True, text=True)
    assert (result.returncode == 0, "which domain" in result.stderr) == (passes, not passes)
