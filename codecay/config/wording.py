"""Pieces of error messages."""

from collections.abc import Iterable
from difflib import get_close_matches


def quoted(value: object) -> str:
    """A user's value, short and with its control characters escaped."""
    text = repr(value)
    return text if len(text) <= 70 else f"{text[:60]}...{text[-5:]}"


def nearest(word: str, choices: Iterable[str]) -> str | None:
    folded = {choice.casefold(): choice for choice in sorted(choices)}
    matches = get_close_matches(word[:100].casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    known = list(choices)
    if match := nearest(word, known):
        return f"Did you mean {match!r}?"
    return f"Choose from: {', '.join(known)}." if known else "Remove it."
