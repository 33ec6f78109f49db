"""Phrases that the readers' messages share."""

from collections.abc import Iterable


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names, and how many more there are.

    >>> listing(range(5), most=3)
    '0, 1, 2 and 2 more'
    """
    words = [str(name) for name in names]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A bracketed guess at what was meant, or nothing.

    >>> suggestion("pupm", ["Pump", "Valve"])
    ' (did you mean Pump?)'
    """
    from difflib import get_close_matches

    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), folded, n=1, cutoff=0.7)
    return f" (did you mean {folded[close[0]]}?)" if close else ""
