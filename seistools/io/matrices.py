"""Brown's matrices as a table."""

import numpy as np

from seistools.curves import Table
from seistools.wavenumber.matrices import LayerMatrices


def matrix_table(matrices: LayerMatrices) -> Table:
    """One row for each entry. Layers, rows and columns count from 1, and layer 0 is the whole stack."""
    blocks = []
    for index, layer in enumerate(matrices.layers + 1):
        blocks += [
            ("A", layer, matrices.system[index]),
            ("E", layer, matrices.eigenvectors[index]),
            ("Lambda", layer, np.diag(matrices.eigenvalues[index])),
        ]
        if index < len(matrices.propagators):
            blocks.append(("P", layer, matrices.propagators[index]))
    names, layers, entries = zip(*blocks, ("P", 0, matrices.stack_propagator), strict=True)
    rows, columns = np.indices((6, 6)).reshape(2, -1) + 1
    return {
        "matrix": np.repeat(names, 36),
        "layer": np.repeat(layers, 36),
        "row": np.tile(rows, len(names)),
        "column": np.tile(columns, len(names)),
        "real": np.ravel(entries).real,
        "imaginary": np.ravel(entries).imag,
    }
