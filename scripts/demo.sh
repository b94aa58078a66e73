#!/usr/bin/env bash
# The main loop on AFRIC: synthesise a record, measure its dispersion, and invert that for a model.
set -euo pipefail
seistools=${SEISTOOLS:-seistools}
mkdir -p "${1:-demo}"
cd "${1:-demo}"

echo "Synthesising an earthquake at two stations, 3,000 and 4,000 km away"
"$seistools" modesum afric --depth 3 --distances 3000,4000 --azimuth 75 --double-couple 20/50/-60 --mw 5.5 \
    --dt 2 --modes 0 --components ZT -o records/ --plot records.png

echo "Measuring group velocity to the far station, and phase velocity between the two"
"$seistools" groupvel records/R002.?.sac --periods log:8:100:30 -o group.csv --plot group.png
"$seistools" phasevel records/ --periods log:15:100:20 -o phase.csv --plot phase.png

echo "Inverting, with no starting model"
"$seistools" invert group.csv phase.csv --compare afric --max-depth 300 --plot recovered.png --quiet -o recovered.yaml

echo "The recovered model is $PWD/recovered.yaml, and recovered.png draws it against the true one"
