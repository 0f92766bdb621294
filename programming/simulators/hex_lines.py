import re


def hex_lines(file: bytes) -> list[tuple[int, bytes]]:
    """A simulator's memory, from lines of an address and its bytes. Empty, for any other file."""
    lines = (line.strip() for line in file.decode("latin-1").splitlines())
    pattern = re.compile(r"([0-9A-Fa-f]{1,8}) ((?:[0-9A-Fa-f]{2})+)")
    found = [pattern.fullmatch(line) for line in lines if line and not line.startswith("#")]
    return [(int(x[1], 16), bytes.fromhex(x[2])) for x in found if x] if all(found) else []
