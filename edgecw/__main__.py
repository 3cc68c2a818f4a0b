import sys

from edgecw.cli import main

if __name__ == "__main__":
    sys.exit(main())
