#!/usr/bin/env bash
# Puts the instrument drivers that test/peers/drivers.test.ts runs into out/drivers. Debian's are too
# old. Both are pure Python, and use Debian's numpy, scipy, pandas, pint, pyserial, pyvisa and pyvisa-py.
set -euo pipefail
cd "$(dirname "$0")/.."
micromamba create -y -q -p "$PWD/out/drivers" -c conda-forge --no-deps scikit-rf=2.1.0 pymeasure=0.15.0
