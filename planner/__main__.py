import sys

from planner import preflight

if __name__ == "__main__":
    preflight.require()  # an old Python cannot even import the rest
    from planner.cli import main

    sys.exit(main())
