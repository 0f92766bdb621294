"""What a command is declared with. This imports little, so that --help is quick."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from enum import Enum, auto
from typing import Any


class Needs(Enum):
    NOTHING = auto()
    DATABASE = auto()
    UNMIGRATED_DATABASE = auto()
    SCRATCH_DATABASE = auto()


def number(low: int, high: int) -> Callable[[str], int]:
    def parse(given: str) -> int:
        if not (re.fullmatch(r"[0-9]{1,9}", given) and low <= int(given) <= high):
            raise ArgumentTypeError(f'"{given}" is not a whole number from {low} to {high}')
        return int(given)

    return parse


def text(given: str) -> str:
    if not given.strip() or not given.isprintable():
        raise ArgumentTypeError(f"{given!a} is empty or not printable text")
    return given.strip()


def with_json(argument: Any) -> None:
    argument("--json", action="store_true", help="print only JSON")


class Commands:
    def __init__(self, top: ArgumentParser) -> None:
        self._all = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(self, name: str, run: str, words: str, needs: Needs = Needs.DATABASE) -> Any:
        """`run` is "module:function". Returns the function that adds the command's arguments."""
        command = self._all.add_parser(name, help=words, description=words, allow_abbrev=False)
        command.set_defaults(run=run, needs=needs)
        return command.add_argument
