"""`python -m ebmt_cat` runs the command line."""

from ebmt_cat.cli import main

if __name__ == "__main__":
    main()
