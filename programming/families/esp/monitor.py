import time
from argparse import Namespace
from contextlib import closing, suppress

from programming.cables.port import PortSettings, open_port
from programming.families.esp.driver import reports
from programming.families.esp.driver.line import Line
from programming.families.esp.driver.remote import Remote
from programming.writing.driver import LineFailure
from records.terminal import complain, say, show_json


def monitor(args: Namespace) -> None:
    def show(report: bytes) -> None:
        try:
            decoded = reports.decode(report)
        except reports.Damaged as problem:
            complain(problem)
            return
        if args.json:
            show_json(decoded, indent=None)
        else:
            flags = decoded.pop("flags")
            parts = (
                f"{name.replace('_', ' ')} {value}" for name, value in decoded.items() if value
            )
            say(", ".join([*parts, *flags]).removeprefix("context "))

    settings = PortSettings(args.port, args.baud)
    with closing(open_port(settings)) as port:
        line = Line(port, settings)
        line.on_report = show
        remote, were_on = Remote(line), 1
        try:
            line.greet()
            were_on = remote.values()["reports"]
            remote.set("reports", 1)
            remote.set("report_now", 1)
        except LineFailure as failure:
            line.listen()  # Raises if the port itself is gone.
            complain(f"{failure} Reports could not be switched on; listening all the same.")
        with suppress(KeyboardInterrupt):
            while True:
                line.listen()
                time.sleep(0.02)
        if not were_on:
            remote.set("reports", 0)
