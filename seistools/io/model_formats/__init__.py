"""One module for each format of earth models. `seistools.io.models` chooses among them."""
