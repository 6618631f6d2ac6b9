"""`python -m turas_pipeline` is the `turas` command, for when that is not on the PATH."""

from turas_pipeline.cli import main

if __name__ == "__main__":
    main(prog_name="turas")
