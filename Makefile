# Short names for what scripts/ and the CMake presets do. Each target first installs what it needs.
VENV := build/venv
# With relative paths in ccache's keys, the wheels take their objects from the release build.
export CCACHE_BASEDIR := $(CURDIR)
export CCACHE_NOHASHDIR := 1
# pip compiles nothing for the tests. Unless Python keeps what it compiles, each process that they start takes seconds.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all demo test test-quick test-release test-pages test-files test-sanitize test-packages test-wheels test-long
.PHONY: test-conda test-clang wheel deb lint paper bench fuzz clean
.NOTPARALLEL:

all:
	@scripts/install build
	cmake --preset release --log-level=WARNING
	cmake --build --preset program

demo: all
	build/stillfilm run -o results/demo --overwrite

test: test-release

test-quick: tested
	ctest --preset release
	$(VENV)/bin/python -m pytest -q -n auto -m "not heavy" tests/commands

test-release: tested
	ctest --preset release
	$(VENV)/bin/python -m pytest -q -n auto -m "not long_page" tests

test-pages: tested
	$(VENV)/bin/python -m pytest -q -n auto -m long_page tests

test-files: tools
	@scripts/install clang
	scripts/check-files

test-sanitize: tools
	cmake --preset sanitize --log-level=WARNING
	cmake --build --preset sanitize
	ctest --preset sanitize
	STILLFILM=build/sanitize/stillfilm $(VENV)/bin/python -m pytest -q -n auto -m "not heavy" tests/commands

test-packages: everything
	scripts/in-conda || ! command -v dpkg > /dev/null || $(MAKE) deb
	scripts/test-packages

test-wheels: tools
	scripts/test-packages --wheels

test-long: everything
	STILLFILM_CASES=1000 $(VENV)/bin/python -m pytest -q -n auto tests/python/test_random_cases.py \
	  tests/python/test_plate_control.py tests/python/test_random_margins.py
	OMP_NUM_THREADS=1 PYTHONPATH=build/python $(VENV)/bin/python tests/python/test_step_error.py

test-conda:
	scripts/test-conda gcc demo test test-pages test-sanitize test-packages test-wheels
	scripts/test-conda clang test-quick

test-clang: tools
	@scripts/install clang
	CXX=clang++ cmake --preset release -B build/clang -DCMAKE_COMPILE_WARNING_AS_ERROR=ON --log-level=WARNING
	cmake --build build/clang
	ctest --test-dir build/clang -j2 --output-on-failure --progress
	STILLFILM=build/clang/stillfilm $(VENV)/bin/python -m pytest -q -n auto -m "not heavy" tests/commands

wheel:
	@scripts/install build wheel
	python3 -m venv build/wheel-venv
	build/wheel-venv/bin/pip wheel -q --no-deps --wheel-dir dist .

deb: all
	@scripts/install deb
	rm -f dist/stillfilm_*.deb
	cpack --config build/CPackConfig.cmake -B dist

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

.PHONY: tools tested everything
tools:
	@scripts/install build wheel deb test
	@$(MAKE) --no-print-directory $(VENV)/installed
	@scripts/unpack-openmp-blas

tested: tools
	cmake --preset release --log-level=WARNING
	cmake --build --preset tested

everything: tested
	cmake --build --preset release

# A conda environment has the Python packages already.
$(VENV)/installed: requirements-dev.txt
	if scripts/in-conda; then python3 -m venv --system-site-packages $(VENV); \
	else python3 -m venv $(VENV) && $(VENV)/bin/pip install -q --no-compile -r $<; fi
	touch $@
