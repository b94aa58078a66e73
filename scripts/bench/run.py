"""Run every benchmark, or those named, one at a time, and print one Markdown table."""

import os
import re
import subprocess
import sys
from pathlib import Path

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")


def main(names: list[str]) -> int:
    folder = Path(__file__).parent
    scripts = [folder / f"bench_{name}.py" for name in names] or sorted(folder.glob("bench_*.py"))
    print("| case | figure | target | met | measured |\n|---|---|---|---|---|", flush=True)
    failed = False
    for script in scripts:
        run = subprocess.run(
            [sys.executable, script], env=os.environ | ONE_THREAD, stdout=subprocess.PIPE, text=True
        )
        # Peers chatter on stdout too.
        print(*re.findall(r"\| .* \|$", run.stdout, re.MULTILINE), sep="\n", flush=True)
        failed |= run.returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
