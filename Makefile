# Short names for what scripts/ and the CMake presets do. Each target first installs what it needs.
VENV := build/venv
# With relative paths in ccache's keys, the wheels take their objects from the release build.
export CCACHE_BASEDIR := $(CURDIR)
export CCACHE_NOHASHDIR := 1

.PHONY: all demo test test-release test-sanitize test-packages test-wheels test-long lint paper bench fuzz clean
.NOTPARALLEL:

all:
	@scripts/install build
	cmake --preset release --log-level=WARNING
	cmake --build --preset program

demo: all
	build/stillfilm run -o results/demo --overwrite

test: test-release test-sanitize test-packages test-wheels

test-release: everything
	ctest --preset release
	$(VENV)/bin/pytest -q -n auto tests

test-sanitize: tools
	cmake --preset sanitize --log-level=WARNING
	cmake --build --preset sanitize
	ctest --preset sanitize
	STILLFILM=build/sanitize/stillfilm $(VENV)/bin/pytest -q -n auto -m "not heavy" tests/commands

test-packages: everything
	scripts/test-packages

test-wheels: tools
	scripts/test-packages --wheels

test-long: everything
	STILLFILM_CASES=1000 $(VENV)/bin/pytest -q -n auto tests/python/test_random_cases.py tests/python/test_plate_control.py

lint: everything
	@scripts/install lint
	scripts/lint

paper: all
	scripts/paper

bench: everything
	python3 -m venv build/bench-venv
	build/bench-venv/bin/pip install -q -r bench/requirements.txt
	scripts/bench

fuzz: all
	@scripts/install fuzz
	scripts/fuzz

clean:
	rm -rf build

.PHONY: tools everything
tools:
	@scripts/install build test
	@$(MAKE) --no-print-directory $(VENV)/installed
	@scripts/unpack-openmp-blas

everything: tools
	cmake --preset release --log-level=WARNING
	cmake --build --preset release

$(VENV)/installed: requirements-dev.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install -q --no-compile -r $<
	touch $@
