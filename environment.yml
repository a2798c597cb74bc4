# The environment that `make` builds in .venv, for conda: conda env create --file environment.yml
name: flareseis
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
