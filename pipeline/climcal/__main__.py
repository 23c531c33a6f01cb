"""Lets `python -m climcal` stand in for the `climcal` command."""

from climcal.cli.main import main

if __name__ == "__main__":
    main()
