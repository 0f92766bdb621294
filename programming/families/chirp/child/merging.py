"""Telling what an edit changed from what a driver changes whenever it stores a channel.

Many drivers rewrite a channel's whole record, and so lose the bits that they do not know, pad names
their own way, or flip options. Storing the channel unchanged shows all of that, and it is undone.
"""

from __future__ import annotations

from collections.abc import Iterator

_WIDEST_VALUE = 4


def candidates(old: bytes, rewritten: bytes, edited: bytes) -> Iterator[bytes]:
    """Images that may hold the edit, those nearest to `old` first. The caller has to judge them.

    `rewritten` is `old` with the channels stored unchanged, and `edited` with the changes.
    """
    if len(old) == len(rewritten) == len(edited) and old != rewritten:
        changed = [at for at in range(len(old)) if rewritten[at] != edited[at]]
        merged = bytearray(old)
        for at in changed:
            meant, unmeant = rewritten[at] ^ edited[at], rewritten[at] ^ old[at]
            merged[at] = edited[at] if meant & unmeant else old[at] ^ meant
        yield bytes(merged)
        # A value of several bytes may have been written anew in another form.
        for reach in (0, 1, _WIDEST_VALUE - 1):
            for at in changed:
                start = max(at - reach, 0)
                merged[start : at + reach + 1] = edited[start : at + reach + 1]
            yield bytes(merged)
    yield edited
