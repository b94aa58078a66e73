"""The option of the commands that can spread their work over a Dask cluster."""

import click

scheduler = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Run on this Dask scheduler, such as tcp://127.0.0.1:8786, instead of on local cores.",
)
