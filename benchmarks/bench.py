"""Every comparison side by side in one run: make bench [BENCH="NAME ..."]

Each prints a table, and puts it into docs/performance.md. The exit status says whether every ratio is within its limit.
"""

import compileall
import sys
import tempfile
from pathlib import Path

from beside_openquake import openquake
from judging import ROOT, missed
from national import national
from parts import parts
from regional import bulletins, forecast, growth, release, study
from studies import fill_block, markdown_table

BENCHMARKS = {
    function.__name__: function
    for function in (national, openquake, study, bulletins, forecast, release, growth, parts)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}.")
    compileall.compile_dir(ROOT / "pipeline", quiet=1)  # As pip does for a wheel, and did for the peers.
    for name in sys.argv[1:] or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            header = ["", "Measured", "Beside", "Ratio"]
            fill_block(ROOT / "docs/performance.md", name, markdown_table(header, BENCHMARKS[name](Path(folder))))
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)
