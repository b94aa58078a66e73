"""Waves in a layered earth. Lengths are in km, velocities in km/s, densities in g/cm3 and times in s."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that a command imports only what it needs.
_HOMES = {
    "seistools.curves": ["Curves"],
    "seistools.earth.batch": ["ModelBatch"],
    "seistools.earth.model": ["FreeParameter", "Model"],
    "seistools.errors": ["InputError", "LimitError", "SeistoolsWarning"],
    "seistools.greens": ["Greens", "GreensRequest"],
    "seistools.inversion.driver": ["invert"],
    "seistools.inversion.result": ["Inversion"],
    "seistools.inversion.settings": ["InversionSettings"],
    "seistools.io.grids": ["load_grid", "save_grid"],
    "seistools.io.curves": ["read_curves"],
    "seistools.io.models": ["load_model", "save_model"],
    "seistools.io.metadata": ["Metadata"],
    "seistools.io.records": ["read_records"],
    "seistools.measure.attenuation": ["measure_q"],
    "seistools.io.picks": ["read_picks"],
    "seistools.measure.delays": ["model_delay", "relative_delays"],
    "seistools.measure.mixed_path": ["mixed_path_ratio"],
    "seistools.measure.picks": ["Picks"],
    "seistools.measure.refractor": ["refractor_velocity"],
    "seistools.measure.group": ["SourceEffects", "measure_group_velocity"],
    "seistools.measure.phase": ["measure_phase_velocity"],
    "seistools.measure.picking": ["Picking"],
    "seistools.signal.record": ["Record"],
    "seistools.modes.dispersion": [
        "dispersion",
        "ellipticity",
        "group_velocity",
        "mode_count",
        "mode_values",
        "phase_velocity",
    ],
    "seistools.io.mode_tables": ["load_mode_table", "save_mode_table"],
    "seistools.modes.eigenfunctions": ["eigenfunctions", "energy_integrals"],
    "seistools.modes.rupture": ["LineRupture"],
    "seistools.modes.summation": ["ModeSum"],
    "seistools.modes.sensitivity": ["sensitivities", "sensitivity"],
    "seistools.rays.arrivals": ["RayArrivals", "ray_arrivals"],
    "seistools.rays.asymptotic": ["AsymptoticRays"],
    "seistools.rays.cagniard": ["CagniardRays"],
    "seistools.rays.coefficients": ["head_wave_coefficients", "interface_coefficients", "surface_motion"],
    "seistools.rays.selection": ["RaySelection"],
    "seistools.wavenumber.engine": ["Propagator"],
    "seistools.wavenumber.grid": ["GridMotion", "grid_motion"],
    "seistools.wavenumber.matrices": ["LayerMatrices", "layer_matrices"],
    "seistools.wavenumber.plane_wave": ["PlaneWave"],
    "seistools.wavenumber.widths": ["SourceWidth"],
    "seistools.inversion.source.fit": ["fit_source"],
    "seistools.io.sources": ["load_sources"],
    "seistools.io.stations": ["load_stations"],
    "seistools.sources.fault": ["RectangularFault"],
    "seistools.sources.point": ["PointSource"],
    "seistools.synthesis.receivers": ["Receiver"],
    "seistools.synthesis.stage": ["synthesize"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'seistools' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_HOME_OF[name]), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
