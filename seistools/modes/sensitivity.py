"""Analytic derivatives of a mode's velocities, ellipticity and attenuation with respect to each layer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seistools import _kernels
from seistools.arrays import ArrayLike, Floats
from seistools.earth.attenuation import dispersion_law, dispersion_rate
from seistools.earth.flattening import spherical_thickness_derivative
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.limits import check_memory
from seistools.modes import roots
from seistools.modes.dispersion import dispersion, mode_number, one_model
from seistools.modes.slopes import Slopes, in_pieces, slopes, surface_ratio
from seistools.modes.waveguide import Waveguide, as_periods, waveguide

QUANTITIES = ("phase", "group", "ellipticity", "gamma")
PARAMETERS = ("thickness", "vp", "vs", "density")
LOSS_PARAMETERS = ("inverse_qp", "inverse_qs")


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`derivatives[quantity][parameter][i, j]` is the change at `periods[i]` per unit change in layer j.

    Velocities are in km/s, gamma in 1/km, thickness in km and density in g/cm3. Thickening a layer moves all
    below it down. `values[quantity]` is the curve itself. Rows are NaN where the mode does not exist.
    """

    wave: str
    mode: int
    periods: Floats
    values: Mapping[str, Floats]
    derivatives: Mapping[str, Mapping[str, Floats]]

    @property
    def exists(self) -> np.ndarray:
        """For each period, whether the mode does."""
        return ~np.isnan(next(iter(self.values.values())))


def kernel_correlation(derivatives: Floats) -> Floats:
    """The cosine between each two columns of (data, layers): near 1, the data cannot tell the layers apart.

    A layer to which no datum is sensitive has NaN (Sundaralingam, 1971, section 5.2.4).
    """
    with np.errstate(invalid="ignore"):
        unit = derivatives / np.linalg.norm(derivatives, axis=0)
    return np.clip(unit.T @ unit, -1, 1)


def sensitivity(
    model: Model,
    periods: ArrayLike,
    wave: str = "rayleigh",
    mode: int = 0,
    *,
    of: Sequence[str] = ("phase", "group"),
    jobs: int | None = None,
) -> Sensitivity:
    """Derivatives `of` phase, group, ellipticity or gamma by `PARAMETERS`; gamma also by 1/Q."""
    of = _quantities(of, wave)
    periods = as_periods(periods)
    guide = waveguide(one_model(model), periods, wave)
    _check_size(len(periods), model, of)
    velocity = roots.one_mode(guide, mode_number(mode), jobs)
    return Sensitivity(wave, mode, periods, *_differentiate(model, wave, guide, velocity, of, jobs))


def sensitivities(
    model: Model,
    periods: ArrayLike,
    wave: str = "rayleigh",
    modes: int | Iterable[int] | str = 0,
    *,
    of: Sequence[str] = ("phase", "group"),
    jobs: int | None = None,
) -> list[Sensitivity]:
    """`sensitivity` for each wave and mode of `dispersion`, at the periods where that mode exists."""
    of = _quantities(of, wave)
    curves = dispersion(model, periods, wave, modes, columns=["phase_km_s"], jobs=jobs)
    _check_size(curves.size, model, of)
    found = []
    for name, mode in curves.branches():
        branch = curves.rows((curves["wave"] == name) & (curves["mode"] == mode))
        wanted = [q for q in of if (name, q) != ("love", "ellipticity")] or ["phase"]
        guide = waveguide(model, branch["period_s"], name)
        results = _differentiate(model, name, guide, branch["phase_km_s"][None], wanted, jobs)
        found.append(Sensitivity(name, mode, branch["period_s"], *results))
    return found


def _quantities(of: Sequence[str], wave: str) -> tuple[str, ...]:
    of = (of,) if isinstance(of, str) else tuple(of)
    if not set(of) <= set(QUANTITIES) or not of:
        raise InputError(f"derivatives are of {', '.join(QUANTITIES)}; got {', '.join(of) or 'none'}")
    if wave == "love" and "ellipticity" in of:
        raise InputError("Love waves have no ellipticity")
    return of


def _check_size(size: int, model: Model, of: Sequence[str]) -> None:
    check_memory(200 * len(of) * size * len(model), "these derivatives", "ask for fewer periods or modes")


def _differentiate(
    model: Model, wave: str, guide: Waveguide, velocity: Floats, of: Sequence[str], jobs: int | None
) -> tuple[dict[str, Floats], dict[str, dict[str, Floats]]]:
    along = slopes(guide, velocity, jobs) if "group" in of or "gamma" in of else None
    values, by_logs, phase_logs = _velocity_logs(guide, velocity[0], along if "group" in of else None, jobs)
    if "ellipticity" in of:
        values["ellipticity"] = ratio = surface_ratio(guide, velocity, jobs)[0]
        by_logs["ellipticity"] = _ellipticity_logs(guide, velocity[0], ratio, phase_logs, jobs)
    by_loss = {}
    if along and "gamma" in of:
        values["gamma"] = along.gamma[0]
        by_logs["gamma"], by_loss["gamma"] = _gamma_logs(model, guide, velocity[0], along, jobs)
    derivatives = {name: _per_unit(model, wave, by_logs[name]) | by_loss.get(name, {}) for name in of}
    return {name: values[name] for name in of}, derivatives


# Arrays named "logs" are (4, layers, periods): derivatives by thickness and by the logs of vp, vs, density.


def _kernel(
    guide: Waveguide, velocity: Floats, inputs: Sequence[Floats | None], jobs: int | None
) -> tuple[Floats, Floats]:
    """`inputs` is a direction in log w, log c and Re L, and the ellipticity."""
    out = np.empty((2, 4, guide.layers, len(velocity)))
    kernel = _kernels.load("mode_slopes").layer_derivatives

    def fill(part: Waveguide, _: slice, band: slice) -> None:
        sliced = (None if values is None else values[band] for values in inputs)
        kernel(part.rows, part.omega, part.shift, part.love, velocity[band], *sliced, out[..., band])

    in_pieces(fill, guide, jobs)
    return out[0], out[1]


def _velocity_logs(
    guide: Waveguide, velocity: Floats, along: Slopes | None, jobs: int | None
) -> tuple[dict[str, Floats], dict[str, Floats], Floats]:
    direction: list[Floats | None] = [None, None, None]
    if along:
        rate = None if guide.law is None else dispersion_rate(guide.law, guide.q_exponent)
        direction = [np.ones_like(velocity), along.by_frequency[0], rate]
    logs, change = _kernel(guide, velocity, [*direction, None], jobs)
    values, by_logs = {"phase": velocity}, {"phase": logs * velocity}
    if along:
        values["group"] = group = along.group[0]
        change *= group / velocity
        change += logs
        change *= group
        by_logs["group"] = change
    return values, by_logs, logs


def _ellipticity_logs(
    guide: Waveguide, velocity: Floats, ratio: Floats, phase_logs: Floats, jobs: int | None
) -> Floats:
    logs, _ = _kernel(guide, velocity, [None, None, None, ratio], jobs)
    # Scaling c with all thicknesses and velocities changes nothing, which gives the derivative by log c.
    by_log_c = -(guide.rows[0, 0] @ logs[0] + logs[1:3].sum(axis=(0, 1)))
    return logs + by_log_c * phase_logs


def _gamma_logs(
    model: Model, guide: Waveguide, velocity: Floats, along: Slopes, jobs: int | None
) -> tuple[Floats, dict[str, Floats]]:
    law = dispersion_law(guide.omega, model.reference_frequency, model.q_exponent)
    by_shift = along.by_shift[0]
    logs, change = _kernel(guide, velocity, [None, by_shift, np.ones_like(velocity), None], jobs)
    weight = guide.omega * law.imag / velocity
    gamma_logs = weight * (change - by_shift * logs)
    # 1/Q acts directly, and through the dispersion of the layer's velocity.
    factor = 1 + law.real / guide.rows[4:, 0, :, None]
    by_loss = (weight * logs[1:3] / factor + law.real * gamma_logs[1:3]) / factor
    return gamma_logs, {name: values.T for name, values in zip(LOSS_PARAMETERS, by_loss, strict=True)}


def _per_unit(model: Model, wave: str, logs: Floats) -> dict[str, Floats]:
    if model.earth == "spherical":
        logs[0] = spherical_thickness_derivative(model.thickness, logs, wave)
    logs[1:] *= 1 / np.where(model.rows[1:4] > 0, model.rows[1:4], np.inf)[..., None]
    return {name: values.T for name, values in zip(PARAMETERS, logs, strict=True)}
