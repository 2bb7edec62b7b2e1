"""`python -m sturgeon_core.cli` is the same as `sturgeon`."""

from sturgeon_core.cli.app import app

if __name__ == "__main__":
    app(prog_name="sturgeon")
