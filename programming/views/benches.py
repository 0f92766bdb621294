"""Which benches are online, and their ports."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from programming.models import Bench, Port, Task
from programming.models.benches import is_recent
from programming.running import jobs
from programming.running.states import Action
from records.pages import key, page, show


@page(post="programming.change_port")
def benches(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        task = Task(port=get_object_or_404(Port, pk=key(request.POST.get("test"))))
        return redirect(jobs.start(Action.TEST, [task], created_by=request.user.get_username()))
    rows = []
    for bench in Bench.objects.annotate(online=is_recent("seen_at")).prefetch_related("ports"):
        ports = {port.url: port for port in bench.ports.all()}
        found = dict(bench.detected)
        listed = [port for port in ports.values() if port.listed]
        spare = [(url, words, ports.get(url)) for url, words in found.items()]
        rows.append((bench, listed, [each for each in spare if each[2] not in listed]))
    return show(request, "programming/benches.html", "Benches and ports", benches=rows)
