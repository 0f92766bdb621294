"""A port stays with its USB adapter when the system gives that another name."""

from collections.abc import Mapping, Sequence

from programming.cables.port import usb_identities
from programming.models import Port
from programming.running.states import State
from records.changes import locked

# Of an identity's kind, serial number and socket: the parts that have to agree, surest first.
# Many adapters have no serial number, and copies of one make all have the same.
_MATCHES = (slice(3), slice(2))


def _pairs(ports: Sequence[Port], present: Mapping[str, str]) -> dict[Port, str]:
    """Each port with its adapter's device, where only one port and one adapter fit each other."""
    found: dict[Port, str] = {}
    for part in _MATCHES:
        lost = {x: x.usb.split("|")[part] for x in ports if x.usb and x not in found}
        free = {d: usb.split("|")[part] for d, usb in present.items() if d not in found.values()}
        for port, wanted in lost.items():
            devices = [device for device, has in free.items() if has == wanted]
            if len(devices) == list(lost.values()).count(wanted) == 1:
                found[port] = devices[0]
    return found


def follow(bench: str) -> None:
    """For the bench of that name, which is on this machine."""
    if not (present := usb_identities()):
        return
    ports = Port.objects.filter(bench__name=bench)
    if not _changed(list(ports.all()), present):
        return
    with locked():
        moved = _changed(list(ports.all()), present)
        if not ports.filter(pk__in=[x.pk for x in moved], tasks__state=State.RUNNING).exists():
            for port in moved:  # Two may trade names, and no name may be there twice.
                ports.filter(pk=port.pk).update(url=f"moving {port.pk}")
            Port.objects.bulk_update(moved, ["url", "usb"])


def _changed(ports: list[Port], present: Mapping[str, str]) -> list[Port]:
    before = {port: (port.url, port.usb) for port in ports}
    # A port that was only named on the command line means that name, whatever is on it.
    for port, device in _pairs([x for x in ports if x.listed], present).items():
        for holder in (x for x in ports if x.url == device and x is not port):
            holder.url = port.url
        port.url = device
    for port in (x for x in ports if x.listed):
        port.usb = present.get(port.url, port.usb)
    return [port for port in ports if before[port] != (port.url, port.usb)]
