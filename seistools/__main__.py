"""The `seistools` executable."""

import os


def main() -> None:
    # --jobs alone sets the thread count: a threaded BLAS would make the last digits depend on it.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from seistools.cli.main import cli

    cli(prog_name="seistools")


if __name__ == "__main__":
    main()
