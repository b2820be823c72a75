"""Run the benchmarks, or those named: python -m benchmarks [NAME]..."""

import argparse
import secrets
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import grading, making, marking, scanning, working
from benchmarks.measure import trees_beside
from benchmarks.peers import PEERS

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "names", nargs="*", help="start, grading, working, growth, limits, make, class, scan or api"
)
parser.add_argument("--beside", metavar="COMMIT", help="measure this commit too, turn by turn")
parser.add_argument(
    "--peers", nargs="*", choices=PEERS, default=list(PEERS), help="for grading; all by default"
)
parser.add_argument("--seed", default=secrets.token_hex(3), help="fresh by default")
parser.add_argument("--problems", type=int, default=120, help="for grading, with five answers each")
parser.add_argument("--workings", type=int, default=100, help="pages, for working")
parser.add_argument("--students", type=int, default=300, help="for make and class")
parser.add_argument("--rounds", type=int, default=3, help="for make, which gives their median")
parser.add_argument("--pages", type=int, default=1200, help="for scan")
parser.add_argument("--dpi", type=int, default=150, help="for scan")
arguments = parser.parse_args()

with tempfile.TemporaryDirectory() as temporary:
    folder, seed = Path(temporary), arguments.seed
    trees = trees_beside(arguments.beside, folder)
    benchmarks = {
        "start": lambda: grading.cold_start(trees),
        "grading": lambda: grading.beside_peers(trees, folder, seed, arguments.problems, arguments.peers),
        "working": lambda: working.check_pages(folder, seed, arguments.workings),
        "growth": lambda: grading.growth(folder, seed),
        "limits": lambda: grading.costly_answers(folder),
        "make": lambda: making.make_a_class(trees, folder, seed, arguments.students, arguments.rounds),
        "class": lambda: marking.grade_a_class(trees, folder, seed, arguments.students),
        "scan": lambda: scanning.scan_a_class(folder, seed, arguments.pages, arguments.dpi),
        "api": lambda: subprocess.run([sys.executable, Path(__file__).with_name("api.py")], check=True),
    }
    if unknown := set(arguments.names) - benchmarks.keys():
        parser.error(f"no benchmark {', '.join(unknown)}")
    for name in arguments.names or benchmarks:
        benchmarks[name]()
