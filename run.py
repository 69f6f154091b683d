"""The same program as the installed `alb` command."""

from alb.cli.main import main

if __name__ == "__main__":
    main()
