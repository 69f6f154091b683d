"""Where the package and its configuration live."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

# A wheel carries conf/ and examples/ inside the package; a checkout has them beside the package.
CONF = PACKAGE / "conf" if (PACKAGE / "conf").is_dir() else PACKAGE.parent / "conf"
EXAMPLES = CONF.with_name("examples")
