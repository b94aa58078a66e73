"""Run every benchmark, or those named, one at a time, and print one Markdown table."""

import os
import subprocess
import sys
from pathlib import Path

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")


def main(names: list[str]) -> int:
    folder = Path(__file__).parent
    scripts = [folder / f"bench_{name}.py" for name in names] or sorted(folder.glob("bench_*.py"))
    print("| case | figure | target | met | measured |\n|---|---|---|---|---|", flush=True)
    runs = [subprocess.run([sys.executable, script], env=os.environ | ONE_THREAD) for script in scripts]
    return int(any(run.returncode for run in runs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
