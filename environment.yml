# Everything that `make demo` and `make test` need, from conda-forge. It takes no root and no apt.
#
#     micromamba create -f environment.yml && micromamba activate stillfilm
name: stillfilm
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Compilers and build tools
  - gcc>=12
  - gxx>=12
  - conda-gcc-specs
  - ccache
  - cminpack
  - cmake>=3.25
  - make
  - ninja
  - pkg-config
  # Libraries
  - cli11
  - eigen>=3.4
  - fftw
  - fmt>=9.1
  - liblapacke
  - libmatio
  - libnetcdf
  - libpnetcdf=*=*openmpi*
  - nlohmann_json
  - nlopt
  - openblas
  - openmpi
  - tomlplusplus
  - udunits2
  - utfcpp
  - zlib
  # Figures and movies
  - ffmpeg
  - fonts-conda-forge
  - gnuplot
  # The Python package
  - python>=3.11
  - gymnasium>=1.0
  - matplotlib-base
  - nanobind>=2.12
  - netcdf4
  - numpy
  - pip
  - xarray
  # Tests and benchmarks
  - benchmark
  - control
  - git
  - gmock
  - gtest
  - ipykernel
  - nbclient
  - poppler
  - pytest
  - pytest-xdist
  - scipy
  - vtk-base
