from argparse import Namespace

from fleetplug import numbering
from fleetplug.backups import archive
from fleetplug.cli import installation
from programming.models import Task
from programming.running.reaper import abandon
from programming.running.states import LIVE
from records.terminal import say


def backup(args: Namespace) -> None:
    say(f"Wrote {archive.write(args.file)} to {args.file}.")


def recover(args: Namespace) -> None:
    contents = archive.read(args.file)
    installation.migrate(keep_copy=False)  # The backup is that copy.
    numbering.skip_used()
    abandon(Task.objects.filter(state__in=LIVE))  # Other radios are on those cables by now.
    say(f"Brought back {contents}.")
