"""From files as people write them to a validated configuration."""

from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"  # in a checkout, a link to configs/
MODELS = Path(__file__).parent.parent / "model" / "builtin"
