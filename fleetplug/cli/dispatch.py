from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict

from dispatch.codec import Heard, Signaling
from dispatch.link import Link, board_for
from programming.cables.port import check_url
from records.findings import Refused, error
from records.terminal import say, show_json


def dispatch(args: Namespace) -> None:
    try:
        check_url(args.port)
    except ValueError as problem:
        raise Refused(error("invalid", "Port", str(problem))) from None
    board = board_for(args.board, Signaling(args.signaling))

    def show(heard: Heard) -> None:
        if args.json:
            fix = heard.fix and asdict(heard.fix) | {"at": heard.fix.at.isoformat()}
            show_json(asdict(heard) | {"fix": fix}, indent=None)
            return
        parts: list[object] = [
            f"Vehicle {heard.vehicle}: {heard.kind}",
            heard.status and board.tag_of[heard.status],
        ]
        parts += [heard.delay_min and f"{heard.delay_min} min ago"]
        parts += [heard.fix and f"{heard.fix.latitude:.5f} {heard.fix.longitude:.5f}"]
        say(", ".join(str(each) for each in parts if each))

    with suppress(KeyboardInterrupt):
        Link(board, args.port, show).run()
