# For sites that use conda. Unlike requirements.txt this is not a lock.
name: txsched
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - click>=8.2
  - dpkt>=1.9.8
  - ipykernel>=6.29
  - jinja2>=3.1
  - jupytext>=1.16
  - latex2mathml>=3.77
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.17
  - numba>=0.62,<0.69
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - platformdirs>=4.2
  - pydantic>=2.8,<2.15
  - ruamel.yaml>=0.18
  - scipy>=1.13
  - snakemake>=9.0
  - snakemake-executor-plugin-slurm>=2.8
  - tabulate>=0.9
  - tqdm>=4.66
