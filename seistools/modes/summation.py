"""Green's functions as sums of trapped modes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seistools.earth.flattening import spherical_spreading
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.greens import Greens, GreensRequest
from seistools.limits import check_count, check_memory
from seistools.modes import validity, wrapping
from seistools.modes.advice import Advice
from seistools.modes.excitation import radial_function
from seistools.modes.locking import Cap
from seistools.modes.roots import MAX_ROOTS
from seistools.modes.rupture import LineRupture
from seistools.modes.stack import Stack
from seistools.modes.survey import Survey
from seistools.modes.table import ModeTable, Roots, chosen_modes, chosen_waves
from seistools.modes.terms import Terms


class ModeSum:
    """The engine that sums Rayleigh and Love modes (Panza, 1988). It gives S and all that follows.

    `wave` is rayleigh, love or both, and `modes` a number, a list or "all". `far_field` replaces the Hankel
    functions by their first term. `locked` puts a cap under the model, so that P waves appear too. `rupture`
    applies Ben-Menahem's finiteness factor. `frequency_step` (Hz) overrides the step that keeps slow modes
    from wrapping around. `table` is the `table` of an earlier sum in this model, whose roots are reused.
    """

    def __init__(
        self,
        model: Model,
        *,
        wave: str = "both",
        modes: int | Sequence[int] | str = "all",
        far_field: bool = False,
        locked: bool = False,
        rupture: LineRupture | None = None,
        frequency_step: float | None = None,
        table: ModeTable | None = None,
        jobs: int | None = None,
    ) -> None:
        self._model, self._waves, self._modes = model, chosen_waves(wave), chosen_modes(modes)
        self._far_field, self._locked, self._rupture = far_field, locked, rupture
        self._frequency_step, self._jobs = frequency_step, jobs
        self._table = self._given_table = table
        self._surveys: dict[tuple[Cap | None, float, tuple[str, ...]], Survey] = {}
        self._advised: set[tuple[str, int]] = set()
        self._last: tuple[GreensRequest, list[Greens]] | None = None
        if locked and self._modes != "all":
            raise InputError("locked modes are those of the cap and mean nothing one by one; sum them all")
        if frequency_step is not None and not 1e-9 <= frequency_step <= 1e9:
            raise InputError(
                f"the frequency step must be positive, from 1e-9 to 1e9 Hz, not {frequency_step:g}"
            )
        if table and table.fingerprint != model.fingerprint:
            elastic = table.fingerprint == model.elastic().fingerprint
            raise InputError(
                "the mode table was made for this model without Q; add --elastic or make a new table"
                if elastic
                else "the mode table was made for another model; make one for this model with --save-table"
            )

    @property
    def model(self) -> Model:
        return self._model

    @property
    def table(self) -> ModeTable | None:
        """The roots found so far, for `save_mode_table` or another `ModeSum`. None before the first sum."""
        return self._table

    @property
    def uses_azimuths(self) -> bool:
        return self._rupture is not None

    def greens(self, request: GreensRequest) -> list[Greens]:
        """The last result is kept, so that another mechanism in the same place costs only its FFT."""
        if not (self._last and _answers(self._last[0], request)):
            self._last = None  # free its memory first
            self._last = request, self._sum(request)
        return [
            replace(greens, spectra={name: greens.spectra[name] for name in request.names})
            for greens in self._last[1]
        ]

    def _sum(self, request: GreensRequest) -> list[Greens]:
        validity.check_geometry(self.model, request, self._rupture)
        waves, advice = self._waves_for(request), Advice(self.model, request, self._advised)
        table = self._table_for(request, waves, advice)
        nfft = round(1 / (table.frequency_step * request.dt))
        count = min(nfft // 2, math.ceil(request.max_frequency / table.frequency_step * (1 - 1e-12)))
        shape = (len(request.depths), len(request.names), len(request.distances), count + 1)
        check_memory(16.0 * math.prod(shape), "the Green's functions", "ask for fewer distances or samples")

        stacks = [Stack(self.model, wave, table.cap) for wave in waves]
        for stack in stacks:
            table = table.extended(stack, count, self._jobs)
        self._table = table
        roots = {wave: table.roots[wave].part(slice(count)).only(self._modes) for wave in waves}
        validity.check_modes_exist(roots, self._modes, f"up to {request.max_frequency:.3g} Hz")
        self._advise(advice, table, roots)

        spectra = np.zeros(shape, complex)
        for stack in stacks:
            terms = Terms(stack, request, table.frequency_step, self._far_field, self._rupture)
            backward = terms.add_to(spectra[..., 1:], roots[stack.wave], self._jobs)
            if backward and not self._locked:
                advice.on_backward_modes(min(backward))
        if self.model.earth == "spherical":
            spectra *= spherical_spreading(request.distances)[:, None]
        spectra.flags.writeable = False
        return [
            Greens(depth, request.receiver_depth, request.distances, request.dt, nfft, 0.0, by_name)
            for depth, rows in zip(request.depths.tolist(), spectra, strict=True)
            for by_name in [dict(zip(request.names, rows, strict=True))]
        ]

    def _advise(self, advice: Advice, table: ModeTable, roots: dict[str, Roots]) -> None:
        advice.on_near_field(roots.values(), table.frequency_step, self._far_field)
        advice.on_coupling(self._survey(advice.request, tuple(roots), table.cap))
        if self._rupture:
            advice.on_rupture(self._rupture)
        if table.cap:
            advice.on_steep_waves(table.cap.untapered, locked=True)
        elif self._modes == "all":
            advice.on_steep_waves(Stack(self.model, "rayleigh").flat.vs[-1], locked=False)
            if "rayleigh" in roots:
                advice.on_leaky_waves()

    def _waves_for(self, request: GreensRequest) -> tuple[str, ...]:
        """The chosen waves that add to the functions asked for."""
        waves = tuple(w for w in self._waves if any(radial_function(w, name) for name in request.names))
        if not waves:
            raise InputError("Love waves add nothing to these components for this source; add Rayleigh waves")
        return waves

    def _table_for(self, request: GreensRequest, waves: tuple[str, ...], advice: Advice) -> ModeTable:
        """The table in hand if its grid will do, or else an empty one."""
        table, cap = self._table, Cap.for_request(self.model, request) if self._locked else None
        if table and table.cap and cap and table.cap.serves(cap):
            cap = table.cap
        survey = self._survey(request, waves, cap)
        last_arrival = survey.last_arrival(request.distances) + (
            self._rupture.duration if self._rupture else 0
        )
        period = wrapping.needed_period(request, last_arrival)
        if step := self._frequency_step:
            wrapping.check_step(step, request)
            if step * wrapping.clean_period(request, last_arrival) > 1:
                advice.on_fading(last_arrival, step)
        fault = self._fault_of(table, request, cap, period) if table else ""
        if table and not fault:
            return table
        if table and table is self._given_table:
            note(f"the mode table {fault}, so the modes are found afresh")
        period = max(period, wrapping.generous_period(request, survey))
        step = step or 1 / (wrapping.transform_length(period, request.dt) * request.dt)
        cure = "lengthen --dt, lower --max-frequency or --npts, or ask for fewer modes"
        check_count(survey.roots_per_second / step, MAX_ROOTS, "roots", cure)
        return ModeTable(self.model.fingerprint, step, self._modes, cap, {})

    def _fault_of(self, table: ModeTable, request: GreensRequest, cap: Cap | None, period: float) -> str:
        step = table.frequency_step
        if table.cap != cap:
            return (
                "has too shallow a cap"
                if table.cap and cap
                else "is locked"
                if table.cap
                else "is not locked"
            )
        if not table.holds(self._modes):
            return "lacks some of these modes"
        if self._frequency_step:
            return "" if math.isclose(step, self._frequency_step) else f"has a step of {step:g} Hz"
        if period * step > 1 + 1e-9:
            return f"repeats every {1 / step:g} s and this run needs {period:.4g} s"
        if wrapping.whole_length(step, request.dt) is None:
            return f"repeats every {1 / step:g} s, which is not a multiple of dt, {request.dt:g} s"
        return ""

    def _survey(self, request: GreensRequest, waves: tuple[str, ...], cap: Cap | None) -> Survey:
        key = (cap, request.max_frequency, waves)
        if key not in self._surveys:
            stacks = [Stack(self.model, wave, cap) for wave in waves]
            self._surveys[key] = Survey.of(stacks, request.max_frequency, self._modes, self._jobs)
        return self._surveys[key]


def _answers(earlier: GreensRequest, request: GreensRequest) -> bool:
    """Whether the result of one request holds that of another."""
    return set(request.names) <= set(earlier.names) and all(
        np.array_equal(value, vars(earlier)[field])
        for field, value in vars(request).items()
        if field != "names"
    )
