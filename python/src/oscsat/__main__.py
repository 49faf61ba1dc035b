"""The `oscsat` command."""

import sys

from ._native import run_command


def main() -> None:
    # With -m, Python would also import from the current folder.
    again = "from oscsat.__main__ import main; main()"
    launcher = [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}; {again}"]
    run_command(["oscsat", *sys.argv[1:]], launcher)


if __name__ == "__main__":
    main()
