"""What calls do to the board, and what a dispatcher does on it."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from dispatch import codec
from dispatch.codec import Heard, Signaling
from dispatch.models import ANSWER_WITHIN, Board, Call, Vehicle
from records.changes import change
from records.findings import Refused, error
from records.pages import key
from records.tables.writing import as_csv

# A mobile retries every 6 s until the modem answers.
RETRIES_WITHIN = timedelta(minutes=2)
_DOUBLE_CLICK = timedelta(seconds=2)
_STAMP_STEP = timedelta(minutes=1)


def record(board: Board, heard: Heard, at: datetime) -> bool:
    """Log a call and apply it. False for a retry of one that is logged already."""
    with change():
        own = board.calls.filter(vehicle=str(heard.vehicle))
        vehicle = board.vehicles.get_or_create(number=heard.vehicle)[0]
        if heard.retry and _is_repeat(vehicle, heard, at):
            return False
        names = ("kind", "status", "delay_min", "console", "inputs", "outputs")
        told = {x: getattr(heard, x) for x in names}
        told |= {x: getattr(heard.fix, x) for x in ("latitude", "longitude") if heard.fix}
        call = board.calls.create(vehicle=str(heard.vehicle), logged_at=at, **told)
        board.vehicles.filter(pk=vehicle.pk).update(**_effects(vehicle, heard, call))
        if heard.kind in ("ack", "nak", "gps"):
            pages = own.filter(state="sent", logged_at__gt=at - ANSWER_WITHIN)
            if page := (pages.filter(kind="gps") if heard.kind == "gps" else pages).first():
                page.state = "refused" if heard.kind == "nak" else "acknowledged"
                page.save()
    return True


def _is_repeat(vehicle: Vehicle, heard: Heard, at: datetime) -> bool:
    # Once cleared, it may be a new one whose first try was lost.
    if heard.kind == "emergency" and not vehicle.emergency_at:
        return False
    # An answer to a page can come between two tries.
    keyed = ("status", "emergency", heard.kind)
    last = vehicle.board.calls.filter(vehicle=str(vehicle.number), state="", kind__in=keyed).first()
    return (
        last is not None
        and (last.kind, last.status) == (heard.kind, heard.status)
        and abs(at - timedelta(minutes=heard.delay_min) - last.happened_at) < RETRIES_WITHIN
    )


def _effects(vehicle: Vehicle, heard: Heard, call: Call) -> dict[str, Any]:
    effects: dict[str, Any] = {}
    if heard.fix:
        effects |= {"latitude": heard.fix.latitude, "longitude": heard.fix.longitude}
        effects |= {"knots": heard.fix.knots, "fix_at": heard.fix.at}
    if heard.inputs is not None or heard.status is not None:
        effects |= {"inputs": heard.inputs, "outputs": heard.outputs}
    if heard.kind == "emergency":
        effects["emergency_at"] = vehicle.emergency_at or call.happened_at
    if heard.kind == "dispatch-request" or (heard.kind, heard.status) == ("status", 0):
        effects["requested_at"] = vehicle.requested_at or call.logged_at
    # A call that was held up must not undo a later one.
    late = vehicle.since is not None and call.happened_at < vehicle.since - _STAMP_STEP
    if heard.status and not late and (heard.kind == "status" or heard.status != vehicle.status):
        effects |= {"status": heard.status, "since": call.happened_at, "arrived_at": call.logged_at}
    return effects


def wire_form(call: Call) -> bytes:
    board = call.board
    known = board.vehicles.filter(number=key(call.vehicle), inputs__isnull=False).exists()
    signaling = Signaling(board.signaling)
    merlin = known and signaling is Signaling.MSK
    return codec.encode(signaling, call.kind, call.vehicle, call.text, board.console, merlin=merlin)


def send(
    board: Board, kind: str, vehicle: str, text: str, user: str, *, once: bool = False
) -> Call:
    """With `once`, the same call again within a moment is taken for a double click."""
    vehicle = str(int(vehicle)) if vehicle.isascii() and vehicle.isdigit() else vehicle.upper()
    text = text if kind in ("text", "assign", *codec.FOR_2017) else ""
    call = Call(board=board, kind=kind, vehicle=vehicle, text=text, user=user, state="queued")
    try:
        wire_form(call)
    except ValueError as problem:
        raise Refused(error("invalid", codec.PAGES[kind], str(problem))) from None
    if not board.connected:
        message = "Its modem is not connected, so nothing was sent. Check `fleetplug dispatch`."
        raise Refused(error("conflict", board, message))
    same = board.calls.filter(kind=kind, vehicle=vehicle, text=text, user=user)
    if once and (first := same.filter(logged_at__gt=timezone.now() - _DOUBLE_CLICK).first()):
        return first
    call.save()
    return call


CLEARS = {"emergency": "emergency_at", "request": "requested_at", "status": "status"}


def clear(vehicle: Vehicle, what: str, user: str) -> None:
    with change():
        if (
            Vehicle.objects.filter(pk=vehicle.pk)
            .exclude(**{CLEARS[what]: None})
            .update(**{CLEARS[what]: None})
        ):
            vehicle.board.calls.create(
                vehicle=str(vehicle.number), kind=f"{what}-cleared", user=user
            )


def clear_rows(board: Board, statuses: Collection[int], user: str) -> None:
    """Status 0 is the row of dispatch requests. Emergencies and the log stay."""
    with change():
        for vehicle in board.vehicles.filter(status__in=statuses):
            clear(vehicle, "status", user)
        for vehicle in board.vehicles.exclude(requested_at=None) if 0 in statuses else ():
            clear(vehicle, "request", user)


def rows(board: Board, vehicles: Sequence[Vehicle]) -> Iterator[tuple[str, list[Vehicle]]]:
    """Each tag with its vehicles, in the order of their arrival."""
    for status, tag in board.tag_of.items():
        own = (x for x in vehicles if (x.status == status if status else x.requested_at))
        arrival = "arrived_at" if status else "requested_at"
        yield tag, sorted(own, key=lambda x: getattr(x, arrival) or timezone.now())


def export(
    board: Board,
    billing: bool,
    *,
    since: date | None = None,
    until: date | None = None,
    vehicle: int | None = None,
) -> tuple[bytes, str, str]:
    """The call log's content, name and type. The days are local, and both are included."""
    wanted = {"logged_at__date__gte": since, "logged_at__date__lte": until, "vehicle": vehicle}
    calls: QuerySet[Call] = board.calls.order_by("id")
    calls = calls.filter(**{name: value for name, value in wanted.items() if value is not None})
    if billing:
        billed = calls.filter(state="", kind__in=("status", "ack"), inputs=None)
        text = "".join(
            codec.billing_line(c.console or 1, int(c.vehicle), c.status or 0, c.delay_min)
            for c in billed
        )
        return text.encode(), "billing.txt", "text/plain"
    tags, drivers = board.tag_of, {str(each.number): each.driver for each in board.vehicles.all()}
    header = [
        "time",
        "vehicle",
        "driver",
        "kind",
        "status",
        "tag",
        "delay_min",
        "text",
        "outcome",
        "user",
    ]
    lines = (
        [
            timezone.localtime(c.happened_at).isoformat(" ", "seconds"),
            c.vehicle,
            drivers.get(c.vehicle),
            c.kind,
            c.status,
            None if c.status is None else tags[c.status],
            c.delay_min,
            c.text,
            c.outcome,
            c.user,
        ]
        for c in calls.iterator()
    )
    return as_csv([header, *lines]).encode("utf-8-sig"), "calls.csv", "text/csv"
