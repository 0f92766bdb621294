"""Every command and flag. This imports little, so that --help is quick."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from fleet.values.ranges import LARGEST
from programming import families
from programming.simulators.faults import SWITCHES
from records import arguments
from records.arguments import Commands, Needs, with_json


def _connection(text: str) -> tuple[str, str]:
    # A serial may have "=" in it, and so may a port's URL.
    match = re.fullmatch(r"(.+?)=(\w+://.*)", arguments.text(text)) or re.fullmatch(
        r"(.+)=(.+)", text
    )
    if not match:
        raise ArgumentTypeError(f'"{text}" is not SERIAL=PORT, as in 504-1003=/dev/ttyUSB0')
    return match[1], match[2].strip()


def _fault(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"([a-z-]+)(?:=([0-9]{1,6}|0x[0-9A-Fa-f]{1,4}))?", text)
    if not match or match[1] not in SWITCHES:
        raise ArgumentTypeError(f'"{text}" is not NAME=N, with one of {", ".join(SWITCHES)}')
    return match[1], int(number := match[2] or "1", 16 if "x" in number else 10)


def parser() -> ArgumentParser:
    top = ArgumentParser(
        "fleetplug", description="A programming database for two-way radio dealers."
    )
    commands = Commands(top)
    for section in (_servers, _records, _radios, _accounts):
        section(commands)
    for module in families.parts("commands"):
        module.add(commands)
    return top


def _address(argument: Any) -> None:
    argument(
        "--host", type=arguments.text, default="127.0.0.1", help="address to listen on (127.0.0.1)"
    )
    argument(
        "--port", type=arguments.number(0, 65535), help="port to listen on (8000; 0: any free one)"
    )


def _servers(commands: Commands) -> None:
    words = "program an example fleet of simulated radios, then serve it"
    argument = commands.add("demo", "demo:demo", words, Needs.SCRATCH_DATABASE)
    argument("--once", action="store_true", help="exit after the job")
    _address(argument)
    _address(argument := commands.add("serve", "servers:serve", "serve the web admin and REST API"))
    argument("--open", action="store_true", help="open it in the browser")
    argument = commands.add("worker", "servers:worker", "run a bench's worker on Redis")
    argument("--bench", type=arguments.text, required=True, metavar="NAME")
    words = "lend this computer's ports to a server"
    argument = commands.add("cable", "cable:cable", words, Needs.NOTHING)
    argument("url", type=arguments.text, metavar="URL", help="the server's address")
    argument("--token", type=arguments.text, required=True, help="a technician's")
    argument("devices", type=arguments.text, nargs="+", metavar="DEVICE")
    argument = commands.add("simulate", "simulate:simulate", "run simulated radios", Needs.NOTHING)
    argument("model", metavar="MODEL")
    argument("--count", type=arguments.number(1, 256), default=1, metavar="N")
    argument("--image", type=Path, metavar="FILE", help="the memory that each starts with")
    argument("--baud", type=arguments.number(0, 921_600), metavar="N", help="the pace (0: unpaced)")
    argument("--signaling", choices=("dtmf", "msk"), default="msk", help="of a Pyramid 2016")
    argument(
        "--latency",
        type=arguments.number(0, 1000),
        default=0,
        metavar="MS",
        help="of a USB adapter",
    )
    argument("--fault", type=_fault, action="append", metavar="NAME=N", help=", ".join(SWITCHES))


def _records(commands: Commands) -> None:
    argument = commands.add("load", "records:load", "read a fleet file, all or nothing")
    argument("file", type=Path, metavar="FILE")
    argument("--dry-run", action="store_true", help="say what would change, and save nothing")
    commands.add("dump", "records:dump", "print every record as a fleet file")
    kinds = ("radios", "talk-groups", "dmr-groups", "channels")
    argument = commands.add(
        "import", "records:import_sheet", "read a spreadsheet or licenses, all or nothing"
    )
    argument("kind", choices=(*kinds, "licenses"))
    argument("file", type=Path, metavar="FILE", help="or a folder or zip of DMR software's files")
    argument("--customer", type=arguments.text, metavar="NAME", help="for rows that name none")
    words = "licenses to take from the FCC's zip; with none, those on record are updated"
    argument(
        "--call-sign", type=arguments.text, action="extend", nargs="+", metavar="SIGN", help=words
    )
    words = "channels make it, in the file's order; radios go into it"
    argument("--configuration", type=arguments.text, metavar="NAME", help=words)
    argument("--model", type=arguments.text, metavar="MODEL", help="of a new configuration")
    argument(
        "--plan", type=arguments.text, metavar="NAME", help="a channel plan that channels make"
    )
    argument("--sheet", type=arguments.text, action="append", metavar="NAME", help="one to read")
    argument("--create", action="store_true", help="make the customers and models that radios name")
    words = "what one of the file's words for a radio's status means"
    argument("--state", type=arguments.text, action="append", metavar="WORD=STATE", help=words)
    words = "what a column means; HEADING=field keeps it as a radio's field, and =ignore drops it"
    argument("--column", type=arguments.text, action="append", metavar="HEADING=FIELD", help=words)
    argument("--dry-run", action="store_true", help="say what would change, and save nothing")
    argument = commands.add(
        "export", "records:export_sheet", "print records as CSV, or write a codeplug's files"
    )
    argument("kind", choices=(*kinds, "codeplug"))
    argument("--customer", type=arguments.text, metavar="NAME", help="only this customer's")
    argument("--configuration", type=arguments.text, metavar="NAME", help="of a codeplug")
    argument("--radio", type=arguments.text, metavar="SERIAL", help="whose ID the codeplug gets")
    argument("--format", choices=("csv", "xlsx", "chirp", "anytone", "qdmr", "cps2"))
    argument("--output", type=Path, metavar="FILE", help="for a codeplug, a folder")
    argument = commands.add("backup", "backups:backup", "write everything to one file")
    argument("file", type=Path, metavar="FILE")
    words = "bring a backup into an empty installation"
    commands.add("recover", "backups:recover", words, Needs.UNMIGRATED_DATABASE)(
        "file", type=Path, metavar="FILE"
    )
    with_json(commands.add("validate", "records:validate", "run every rule on every record"))
    with_json(commands.add("status", "records:status", "say which radios are current"))


def _line(argument: Any) -> None:
    argument(
        "--baud", type=arguments.number(50, 921_600), metavar="N", help="for ESP radios (9600)"
    )
    argument("--fast", action="store_true", help="for ESP radios: check echoes by the line")


def _radios(commands: Commands) -> None:
    def job(name: str, words: str, count: str | int) -> Any:
        argument = commands.add(name, f"radios:{name}", words)
        argument("connections", type=_connection, nargs=count, metavar="SERIAL=PORT")
        argument(
            "--accept-changes",
            action="store_true",
            help="go on although the memory is not what Fleetplug last saw",
        )
        _line(argument)
        with_json(argument)
        return argument

    argument = job("program", "write and verify radios, all ports at once", "+")
    argument("--dry-run", action="store_true", help="say what would change, and write nothing")
    job("verify", "check that radios hold their configurations", "+")
    argument = job("read", "store a backup of a radio", 1)
    argument("--output", type=Path, metavar="FILE", help="also write the raw bytes here")
    argument(
        "--size",
        type=arguments.number(1, LARGEST),
        metavar="BYTES",
        help="of an ESP memory with no layout",
    )
    argument = job("restore", "put back what a radio held before its last write", 1)
    argument("--image", type=Path, metavar="FILE", help="of an ESP: binary, Intel HEX or S-records")
    argument("--exact", action="store_true", help="every byte, even across a change from elsewhere")
    argument("--dry-run", action="store_true", help="say what would change, and write nothing")
    argument = commands.add("dispatch", "dispatch:dispatch", "run a Pyramid 2016 console")
    argument("port", type=arguments.text, metavar="PORT")
    argument("--signaling", choices=("dtmf", "msk"), required=True)
    argument(
        "--board", type=arguments.text, default="Main", metavar="NAME", help="one for each modem"
    )
    with_json(argument)
    argument = commands.add("adopt", "radios:adopt", "make a configuration from what a radio holds")
    argument(
        "source",
        type=arguments.text,
        metavar="FILE|FOLDER|PORT",
        help="an image, a folder or zip of images, or with --model, a port",
    )
    words = "with a folder and no customer, each folder in it is one"
    argument("--customer", type=arguments.text, metavar="NAME", help=words)
    argument("--dry-run", action="store_true", help="say what a folder would add, and save nothing")
    words = "put a radio that differs a little with the others, and mark it out of date"
    argument("--follow", action="store_true", help=words)
    argument("--model", type=arguments.text, metavar="MODEL", help="of the radio on the port")
    argument("--serial", default="", help="add the radio too")
    argument("--name", default="", help="of the configuration")


def _accounts(commands: Commands) -> None:
    argument = commands.add("token", "accounts:token", "print a new REST token")
    argument("user", type=arguments.text, metavar="USER")
    argument("--read-only", action="store_true")
    argument = commands.add("password", "accounts:password", "give a user a new random password")
    argument("user", type=arguments.text, metavar="USER")
