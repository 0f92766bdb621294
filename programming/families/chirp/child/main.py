from __future__ import annotations

import builtins
import json
import logging
import os
import queue
import sys
import threading
from contextlib import suppress
from typing import Any

from . import link


def main() -> None:
    # Drivers print, read the keyboard and expect a builtin _, so ours are private channels.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    vars(builtins)["_"] = lambda text: text
    logging.disable(logging.CRITICAL)
    inbox: queue.Queue[str] = queue.Queue()
    speaking = threading.Lock()

    def listen() -> None:
        for line in requests:
            inbox.put(line)
        # The parent is done or gone, so nobody would record what this does to a radio.
        for port in link.opened:
            with suppress(Exception):
                port.close()
        os._exit(0)

    def tell(**message: Any) -> None:
        with speaking:
            answers.write(json.dumps(message) + "\n")
            answers.flush()

    def work_line(what: str, given: Any) -> dict[str, Any]:
        tell(line=[what, given])
        return dict(json.loads(inbox.get()))

    threading.Thread(target=listen, daemon=True).start()
    from .errors import Refusal
    from .session import Session

    session = Session(tell, work_line)
    while True:
        request = json.loads(inbox.get())
        try:
            tell(result=getattr(session, request.pop("do"))(**request))
        except Refusal as refusal:
            tell(refusal=str(refusal))
        except Exception as failure:
            tell(
                failure=str(failure) or type(failure).__name__, code=getattr(failure, "errno", None)
            )
        sys.stdout.flush()
