"""What models predict for each datum, and the derivatives."""

from collections.abc import Iterator, Mapping

import numpy as np

from seistools.arrays import Floats
from seistools.earth.batch import ModelBatch
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.inversion.layering import Layering, column_slopes
from seistools.inversion.observations import DELAYS, Branch, Observations
from seistools.inversion.settings import InversionSettings
from seistools.modes.roots import some_modes
from seistools.modes.sensitivity import sensitivity
from seistools.modes.slopes import slopes, surface_ratio
from seistools.modes.waveguide import waveguide


class Forward:
    """Predictions are NaN where a datum's mode does not exist."""

    def __init__(
        self, data: Observations, layering: Layering, settings: InversionSettings, jobs: int | None
    ) -> None:
        self._data, self._layering, self._jobs = data, layering, jobs
        self._searches = _shared_searches(data.branches)
        # A measured H/V has no sign, unless some datum shows that the signs were kept.
        self._unsigned = bool((data.value[data.quantity == "ellipticity"] >= 0).all())
        self._delay_rows = {name: rows[0] for name, rows in data.rows.items() if name in DELAYS}
        if (reference := settings.delay_reference) is not None:
            deepest = float(max(reference.tops[-1], layering.start.tops[-1]))
            self.delay_depth = settings.delay_depth or deepest
            if not self.delay_depth:
                raise InputError("between two half-spaces a delay needs a depth; give --delay-depth")
            self._reference_times = self._vertical_times(reference.thickness, reference.vp, reference.vs)

    def predict(self, models: Model | ModelBatch, backward_modes: bool = True) -> Floats:
        """Of shape (data,), or (models, data) for a batch."""
        predicted = np.empty((*models.vs.shape[:-1], self._data.size))
        for branch, values in self._solve(models, backward_modes):
            for name, (rows, at) in branch.picks.items():
                source, factor = self._conversion(name, values, branch)
                predicted[..., rows] = (values[source] * factor)[..., at]
        if self._delay_rows:
            for name, delay in self._delays(models.thickness, models.vp, models.vs).items():
                predicted[..., self._delay_rows[name]] = delay
        return predicted

    def _solve(
        self, models: Model | ModelBatch, backward_modes: bool = True
    ) -> Iterator[tuple[Branch, dict[str, Floats]]]:
        """Every quantity that each branch needs."""
        for periods, branches in self._searches:
            guide, first = waveguide(models, periods, branches[0].wave), branches[0].mode
            roots = some_modes(guide, first, branches[-1].mode, self._jobs, pairs=backward_modes)
            for branch in branches:
                at = (
                    slice(None)
                    if len(branch.periods) == len(periods)
                    else np.searchsorted(periods, branch.periods)
                )
                phase, needs = np.ascontiguousarray(roots[branch.mode - first][:, at]), _needs(branch)
                values = {"phase": phase}
                if "group" in needs or "gamma" in needs:
                    found = slopes(guide.at(at), phase, self._jobs)
                    values.update(group=found.group, gamma=found.gamma + 0 * phase)
                if "ellipticity" in needs:
                    values["ellipticity"] = surface_ratio(guide.at(at), phase, self._jobs)
                yield branch, values

    def linearise(self, point: Floats) -> tuple[Floats, Floats, Floats]:
        """The predictions, their derivatives (data, parameters), and those of the half-space's vs."""
        model = self._layering.model(point)
        neighbours, steps = self._layering.neighbours(point)
        by_point = column_slopes(neighbours, steps)
        predicted, jacobian = np.empty(self._data.size), np.empty((self._data.size, len(point)))
        for branch in self._data.branches:
            found = sensitivity(
                model, branch.periods, branch.wave, branch.mode, of=_needs(branch), jobs=self._jobs
            )
            for name, (rows, at) in branch.picks.items():
                source, factor = self._conversion(name, found.values, branch)
                kernels = found.derivatives[source]
                total = np.zeros((len(branch.periods), len(point)))
                for column in by_point:
                    if column in kernels:
                        total += kernels[column] @ by_point[column]
                predicted[rows], jacobian[rows] = (
                    (found.values[source] * factor)[at],
                    (total.T * factor).T[at],
                )
        if self._delay_rows:
            for name, delay in self._delays(model.thickness, model.vp, model.vs).items():
                above, below = np.split(self._delays(*neighbours[:3])[name], 2)
                predicted[self._delay_rows[name]] = delay
                jacobian[self._delay_rows[name]] = (above - below) / (2 * steps)
        return predicted, jacobian, by_point["vs"][-1] if "vs" in by_point else np.zeros(len(point))

    def _conversion(
        self, name: str, values: Mapping[str, Floats], branch: Branch
    ) -> tuple[str, Floats | float]:
        """The computed quantity, and the factor on it, that give the data called `name`."""
        if name == "inverse_q":
            return "gamma", values["group"] * branch.periods / np.pi
        if name == "ellipticity" and self._unsigned:
            return name, np.sign(values[name])
        return name, 1.0

    def _delays(self, thickness: Floats, vp: Floats, vs: Floats) -> dict[str, Floats]:
        times = self._vertical_times(thickness, vp, vs)
        return {name: times[name] - self._reference_times[name] for name in self._delay_rows}

    def _vertical_times(self, thickness: Floats, vp: Floats, vs: Floats) -> dict[str, Floats]:
        """Times in s from `delay_depth` straight up to the top of the solid."""
        bases = np.minimum(np.cumsum(thickness, axis=-1), self.delay_depth)
        bases[..., -1] = self.delay_depth
        paths = np.diff(bases, axis=-1, prepend=0) * (vs > 0)
        return {
            "p_delay": (paths / vp).sum(axis=-1),
            "s_delay": (paths / np.where(vs > 0, vs, 1)).sum(axis=-1),
        }


def _needs(branch: Branch) -> tuple[str, ...]:
    return ("gamma", "group") if "inverse_q" in branch.picks else tuple(branch.picks)


def _shared_searches(branches: list[Branch]) -> list[tuple[Floats, list[Branch]]]:
    """Periods to search, and for which branches. The search for a mode finds the lower ones on its way."""
    searches: list[tuple[Floats, list[Branch]]] = []
    for branch in branches:
        periods, lower = searches[-1] if searches else (branch.periods, [])
        joined = np.union1d(periods, branch.periods)
        follows = lower and (lower[-1].wave, lower[-1].mode + 1) == (branch.wave, branch.mode)
        if follows and (len(joined) - len(branch.periods)) * (branch.mode + 1) < len(periods) * branch.mode:
            searches[-1] = joined, [*lower, branch]
        else:
            searches.append((branch.periods, [branch]))
    return searches
