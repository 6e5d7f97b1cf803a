"""Shoal's benchmarks. Each prints Markdown tables, and stops if an answer is wrong.

speed     small and large batches, beside the baseline
graphs    detection on real and generated graphs, beside the baseline and the peers;
          --only baseline peers limit, and the names of graphs
baseline  the results and the speed beside an earlier commit
night     a day of calls beside the baseline, DuckDB and NetworKit, and batches of every size;
          --only 7d 30d half-life nights threads gsm youtube logs
server    a saved night beside the baseline, by threads, projected to 64 cores, and at 10 million people;
          --only night circles detect files whole larger
runtimes  oneTBB and OpenMP beside the baseline; --only detect batches day
circles   circles beside Infomap, and the other objectives beside leidenalg;
          --only tenth full known objectives tracked
changes   how often reported changes are real, on a society and on real logs, and the cost of --confirm;
          --only society steadiness silence logs cost
nested    nested communities beside graspologic-native and networkx, and on a society;
          --only trees facebook dblp society networkx
people    how true strength and roles are, and what --profiles and near cost; --only society night circles
answers   the time of questions and of the report, and the planted rings; --only circles towns history
limits    determinism, drift, 64 threads, saved state
methods   the time and memory of every algorithm
ingest    a long call log, end to end and beside pandas
quality   real networks, beside igraph (needs SHOAL_DATA_DIR)
papers    the five papers' experiments (most need SHOAL_DATA_DIR)
"""

import argparse
from pathlib import Path
from pkgutil import resolve_name

from harness import ROOT, Bench

# Each is imported only when it is run, since the peers take seconds to load.
SUITES = {
    "speed": "speed:batches",
    "graphs": "graphs:run",
    "baseline": "baseline:run",
    "night": "night:run",
    "server": "server:run",
    "people": "people:run",
    "runtimes": "runtimes:run",
    "circles": "circles:run",
    "changes": "changes:run",
    "nested": "nested:run",
    "answers": "answers:run",
    "limits": "speed:limits",
    "methods": "speed:methods",
    "ingest": "ingest:run",
    "quality": "quality:run",
    "papers": "papers:run",
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="bench/run", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("suite", choices=SUITES, nargs="?", default="speed")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the size of generated inputs")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--repeats", type=int, default=5, help="runs behind each median; a long run is made once"
    )
    parser.add_argument("--seed", type=int, default=1, help="of generated inputs")
    parser.add_argument("--only", nargs="+", default=[], help="the graphs, algorithms or papers to run")
    parser.add_argument("--work", type=Path, default=ROOT / "build/workloads", help="where inputs are kept")
    parser.add_argument("--baseline", default="", help="a commit or a program; default: the latest release")
    arguments = parser.parse_args()
    resolve_name(SUITES[arguments.suite])(
        Bench(
            arguments.work,
            arguments.scale,
            arguments.threads,
            arguments.seed,
            arguments.only,
            arguments.baseline,
            arguments.repeats,
        )
    )


if __name__ == "__main__":
    main()
