from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from dispatch import board as boards
from dispatch.forms import LogForm, PageForm
from dispatch.models import STATUSES, Board
from dispatch.plot import plot
from records.findings import Refused, error
from records.pages import download, key, page, show

SHOWN_CALLS = 15


def _act(request: HttpRequest, board: Board) -> str:
    """What was wrong, if anything."""
    user = request.user.get_username()
    for what in boards.CLEARS.keys() & request.POST.keys():
        boards.clear(get_object_or_404(board.vehicles, pk=key(request.POST.get(what))), what, user)
        return ""
    if (row := request.POST.get("row")) is not None:
        boards.clear_rows(board, STATUSES if row == "all" else [key(row)], user)
        return ""
    if not (form := PageForm(request.POST)).is_valid():
        return "Give a vehicle: a number, or GROUP."
    try:
        boards.send(board, user=user, once=True, **form.cleaned_data)
    except Refused as refused:
        return refused.brief
    return ""


@page(post="dispatch.add_call")
def status_board(request: HttpRequest) -> HttpResponse:
    every = list(Board.objects.all())
    board = next(
        (each for each in every if each.pk == key(request.GET.get("board"))),
        every[0] if every else None,
    )
    if not board:
        return show(request, "dispatch/board.html", "Dispatch")
    if request.method == "POST":
        return render(request, "programming/bench_problem.html", {"problem": _act(request, board)})
    vehicles, wanted = list(board.vehicles.all()), request.GET.get("q", "").strip().casefold()
    tags, heard = board.tag_of, board.calls.filter(state="", user="")
    context = {
        "board": board,
        "rows": [(x, *row) for x, row in zip(STATUSES, boards.rows(board, vehicles), strict=True)],
        "plot": plot(board, vehicles),
        "last_heard": heard.values_list("pk", flat=True).first() or 0,
        "last_called": heard.filter(vehicle=str(key(request.GET.get("vehicle")))).first(),
        "emergencies": [each for each in vehicles if each.emergency_at],
        "matches": [each for each in vehicles if wanted in f"{each} {each.notes}".casefold()],
        "chosen": next(
            (each for each in vehicles if each.number == key(request.GET.get("vehicle"))), None
        ),
        "calls": [
            (each, tags.get(each.status or -1, "")) for each in board.calls.all()[:SHOWN_CALLS]
        ],
    }
    if "HX-Request" in request.headers:
        return render(request, "dispatch/update.html", context)
    return show(
        request,
        "dispatch/board.html",
        f"Dispatch: {board}",
        boards=every,
        form=PageForm(),
        log_form=LogForm(auto_id="log_%s"),
        **context,
    )


@page()
def log(request: HttpRequest, pk: int) -> HttpResponse:
    form, board = LogForm(request.GET), get_object_or_404(Board, pk=pk)
    if not form.is_valid():
        faults = ((form[name].label, words) for name in form.errors for words in form.errors[name])
        raise Refused(*(error("invalid", str(label), str(words)) for label, words in faults))
    return download(*boards.export(board, "billing" in request.GET, **form.cleaned_data))


@page()
def drivers(request: HttpRequest, pk: int) -> HttpResponse:
    board = get_object_or_404(Board, pk=pk)
    vehicles = list(board.vehicles.all())
    if "by-name" in request.GET:
        vehicles.sort(key=lambda each: each.driver.casefold())
    return show(
        request, "dispatch/drivers.html", f"Drivers: {board}", board=board, vehicles=vehicles
    )
