"""scikit-build-core's build backend, with wheels that carry the shared libraries that they load."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.tags import sys_tags
from packaging.utils import parse_wheel_filename
from scikit_build_core import build
from scikit_build_core.build import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = dict[str, list[str] | str] | None


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    return [*build.get_requires_for_build_wheel(config_settings), "auditwheel==6.8.*", "patchelf"]


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with tempfile.TemporaryDirectory() as folder:
        wheel = Path(folder, build.build_wheel(folder, config_settings, metadata_directory))
        if repaired := _with_libraries(wheel):
            wheel = repaired
        else:
            print("warning: this wheel carries no libraries, so it works only beside those it was built with")
        os.makedirs(wheel_directory, exist_ok=True)
        shutil.copy(wheel, wheel_directory)
        return wheel.name


def _with_libraries(wheel: Path) -> Path | None:
    """None without auditwheel, or if this machine could not install the result, as with conda's compilers."""
    folder = wheel.parent / "whole"
    if subprocess.run([sys.executable, __file__, "repair", "-w", folder, wheel], check=False).returncode != 0:
        return None
    (repaired,) = folder.iterdir()
    return None if parse_wheel_filename(repaired.name)[-1].isdisjoint(sys_tags()) else repaired


def _repair() -> int:
    """Runs auditwheel. It trusts every system to have Expat, which UDUNITS needs and small images lack."""
    from auditwheel import main, policy

    with tempfile.TemporaryDirectory() as folder:
        for libc, file in policy._POLICY_JSON_MAP.items():
            rules = json.loads(file.read_text())
            for rule in rules:
                rule["lib_whitelist"] = [name for name in rule["lib_whitelist"] if "expat" not in name]
            policy._POLICY_JSON_MAP[libc] = Path(folder, file.name)
            policy._POLICY_JSON_MAP[libc].write_text(json.dumps(rules))
        return int(main.main() or 0)


if __name__ == "__main__":
    sys.exit(_repair())
