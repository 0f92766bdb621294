from pathlib import Path

from records.arguments import Commands


def add(commands: Commands) -> None:
    words = "say which CHIRP is in use, or install one that you have downloaded"
    argument = commands.add("chirp", "programming.families.chirp.setup:command", words)
    argument("do", nargs="?", choices=["install"])
    argument("file", nargs="?", type=Path, metavar="FILE", help="CHIRP's .whl or .tar.gz")
