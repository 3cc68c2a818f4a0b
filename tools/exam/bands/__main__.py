"""Score the spots from busy bands.

python -m tools.exam.bands contest/audio             scenes whose names start so (none named: all)
python -m tools.exam.bands wide --seed 1 --show      with each miss and each wrong spot
python -m tools.exam.bands wide/contest --write DIR  only write the recordings and their truth
"""

from __future__ import annotations

import argparse
from pathlib import Path

from tools.exam.bands.recordings import SCENES, write
from tools.exam.bands.score import measure
from tools.exam.exam import EDGECW


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("scenes", nargs="*")
    parser.add_argument("--edgecw", default=EDGECW)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", action="store_true")
    parser.add_argument("--write", type=Path, metavar="DIR")
    args = parser.parse_args()
    for name in (name for name in SCENES if name.startswith(tuple(args.scenes) or "")):
        if args.write:
            write(name, args.seed, args.write)
        else:
            figures = measure(name, args.edgecw, args.seed, args.show)
            print(f"{name:18}", "  ".join(f"{key} {value:.3g}" for key, value in figures.items()))


if __name__ == "__main__":
    main()
