#!/usr/bin/env bash
# The main loop on AFRIC: synthesise a record, measure its dispersion, and invert that for a model.
set -euo pipefail
seistools=${SEISTOOLS:-seistools}
mkdir -p "${1:-demo}"
cd "${1:-demo}"

echo "Synthesising an earthquake 3,000 km away"
"$seistools" modesum afric --depth 3 --distances 3000 --azimuth 75 --double-couple 20/50/-60 --mw 5.5 \
    --stf gaussian:8 --modes 0 --components ZT -o records/ --plot records.png

echo "Measuring Rayleigh and Love group velocity"
"$seistools" groupvel records/*.Z.sac --periods log:8:100:30 -o rayleigh.csv --plot rayleigh.png
"$seistools" groupvel records/*.T.sac --periods log:8:100:30 -o love.csv --plot love.png

echo "Inverting, with no starting model"
"$seistools" invert rayleigh.csv love.csv --compare afric --plot recovered.png -o recovered.yaml

echo "The recovered model is $PWD/recovered.yaml, and recovered.png draws it against the true one"
