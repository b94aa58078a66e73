"""The numbers that the works print, beside those recomputed, as Markdown tables."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from page import records, rows, table

from seistools.io.output import write_text

# Table 8, from layer 1 down: by parameter and wave, the RMS derivative of phase and of group velocity.
TABLE_8 = {
    ("vs", "rayleigh"): (
        "0.051 0.112 0.217 0.227 0.241 0.137 0.013 0.001",
        "0.089 0.299 0.413 0.400 0.253 0.151 0.047 0.005",
    ),
    ("vs", "love"): (
        "0.154 0.290 0.286 0.248 0.187 0.116 0.016 0.001",
        "0.283 0.486 0.402 0.262 0.125 0.109 0.044 0.008",
    ),
    ("vp", "rayleigh"): (
        "0.047 0.041 0.036 0.015 0.004 0.000 0.000 0.000",
        "0.080 0.056 0.036 0.006 0.006 0.002 0.000 0.000",
    ),
    ("density", "rayleigh"): (
        "0.060 0.058 0.063 0.053 0.065 0.046 0.005 0.000",
        "0.123 0.111 0.140 0.142 0.119 0.046 0.018 0.002",
    ),
    ("density", "love"): (
        "0.033 0.032 0.024 0.030 0.019 0.013 0.003 0.000",
        "0.045 0.040 0.051 0.053 0.027 0.010 0.008 0.002",
    ),
    ("thickness", "rayleigh"): (
        "0.0105 0.0097 0.0048 0.0002 0.0002 0.0001 0.0000",
        "0.0194 0.0186 0.0091 0.0003 0.0003 0.0003 0.0000",
    ),
    ("thickness", "love"): (
        "0.0125 0.0148 0.0050 0.0001 0.0001 0.0001 0.0000",
        "0.0182 0.0207 0.0065 0.0002 0.0002 0.0002 0.0000",
    ),
}
TABLE_10 = {"aae-nai": "1.53", "aae-nai-1967": "2.4", "bul-nai": "1.43", "aae-lwi": "1.00", "nai-lwi": "0.1"}
TABLE_12 = {"Pn": "8.36 ± 0.18", "Sg": "3.28 ± 0.25"}
AFRIC_PHASE = {30: "3.90", 63: "4.20"}


def markdown(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, ["---"] * len(header), *lines))


def single_numbers() -> list[tuple[str, str, str]]:
    lines = []
    for period, printed in AFRIC_PHASE.items():
        (velocity,) = rows(table("afric-corrected"), period_s=period)["phase_km_s"]
        lines.append((f"Rayleigh phase velocity of AFRIC at {period} s (km/s)", printed, f"{velocity:.3f}"))
    delays = table("delays")
    delay_of = {
        Path(model).stem: delay for model, delay in zip(delays["model"], delays["p_delay_s"], strict=True)
    }
    for name, printed in TABLE_10.items():
        lines.append((f"Table 10, P delay of `{name}` against AFRIC (s)", printed, f"{delay_of[name]:.2f}"))
    for phase, printed in TABLE_12.items():
        found = rows(table("refractor"), phase=phase)
        recomputed = f"{found['velocity_km_s'][0]:.2f} ± {found['confidence_km_s'][0]:.2f}"
        lines.append((f"Table 12, {phase} velocity with 95 % limits (km/s)", printed, recomputed))
    peak = 100 * abs(records("born-deep", "R")[0].data).max() / 1.1  # the moment is 1.1e26 dyne cm
    lines.append(
        ("Panza, Figure 8a: peak for 1 dyne cm, with an assumed crust (1e-26 cm)", "6.1", f"{peak:.1f}")
    )
    return lines


def derivatives() -> list[list[str]]:
    lines = []
    for (parameter, wave), printed_pair in TABLE_8.items():
        layers = rows(table("rms-derivatives"), wave=wave)
        for kind, printed in zip(("phase", "group"), printed_pair, strict=True):
            column = next(name for name in layers if name.startswith(f"rms_d{kind}_d{parameter}"))
            pairs = zip(printed.split(), layers[column], strict=False)
            cells = [f"{theirs} / {ours:.{len(theirs) - 2}f}" for theirs, ours in pairs]
            lines.append([f"{wave.capitalize()} {kind}, {parameter}", *cells, *[""] * (8 - len(cells))])
    return lines


def main() -> None:
    parts = [
        "# Printed and recomputed\n",
        markdown(["quantity", "printed", "recomputed"], single_numbers()),
        "Tables are those of Sundaralingam (1971). The delays are from an assumed depth of 316.2 km.\n",
        "## Table 8: RMS derivatives over 15-62 s, printed / recomputed\n",
        "Per km/s, g/cm3 or km. Steps of 1 s are assumed. His are finite differences.\n",
        markdown(["derivative", *(f"layer {layer}" for layer in range(1, 9))], derivatives()),
    ]
    write_text("\n".join(parts), sys.argv[1])


if __name__ == "__main__":
    main()
