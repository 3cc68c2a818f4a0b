"""Export a checkpoint as a .tflite with int8 weights, and a JSON manifest beside it.

python -m tools.export runs/crnn.pt runs/crnn.tflite
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser("tools.export", description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("out", type=Path, help="a name that ends in .tflite")
    parser.add_argument("--float", action="store_true", help="keep float weights, to measure what int8 costs")
    parser.add_argument("--keep-weights", action="store_true", help="also write a .pt without the optimizer's state")
    args = parser.parse_args()
    if args.out.suffix != ".tflite":
        parser.error(f"{args.out} does not end in .tflite")
    try:
        from tools.export.write import export

        agreement = export(args.checkpoint, args.out, not args.float, args.keep_weights)
    except ModuleNotFoundError as error:
        sys.exit(f"{error.name} is missing: pip install '.[train]'")
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    print(f"{args.out}: {args.out.stat().st_size // 1024} KiB, agrees with the float network on {agreement:.2%}")


if __name__ == "__main__":
    main()
