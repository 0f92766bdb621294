"""Prints what an installation answers, and what programs may ask it. It runs on any release.

python tests/released/answers.py, with that release on PYTHONPATH and FLEETPLUG_DATA set
"""

import hashlib
import html
import json
import re

from fleetplug.cli import installation
from fleetplug.cli.parser import parser


def routes(patterns, prefix="/"):
    for entry in patterns:
        route = prefix + re.sub(r"\(\?P<\w+>[^)]*\)|<[\w:]+>", "*", str(entry.pattern)).strip("^$")
        if hasattr(entry, "url_patterns"):
            yield from routes(entry.url_patterns, route)
        else:
            methods = getattr(entry.callback, "actions", None) or ["any"]
            yield from (f"{method} {route}" for method in methods if method != "head")


def flags():
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions:
            for flag in action.option_strings or [action.dest]:
                yield from (f"{name} {flag} {each}".strip() for each in action.choices or [""])


def cells(page):
    found = re.findall(r"<td[^>]*>(.*?)</td>", page.content.decode(), re.DOTALL)
    return [" ".join(html.unescape(re.sub("<[^>]+>", " ", each)).split()) for each in found]


def answers():
    from django.test import Client
    from django.urls import get_resolver

    from staff.models import User

    client = Client(HTTP_HOST="localhost")
    client.force_login(User.objects.get(username="admin"))
    offered, rest = sorted(set(routes(get_resolver().url_patterns))), {}
    for route in offered:
        if name := re.fullmatch(r"get /api/v1/([\w/-]+)/", route):
            answer = client.get(f"/api/v1/{name[1]}/", {"page_size": 1000})
            if answer.status_code == 200 and "results" in answer.json():
                rest[name[1]] = answer.json()["results"]
    files = {x["id"]: client.get(f"/api/v1/images/{x['id']}/download/") for x in rest["images"]}
    return {
        "routes": offered,
        "flags": sorted(flags()),
        "rest": rest,
        "downloads": {pk: hashlib.sha256(each.content).hexdigest() for pk, each in files.items()},
        "reports": {
            job["id"]: cells(client.get(f"/admin/jobs/{job['id']}/report/")) for job in rest["jobs"]
        },
    }


if __name__ == "__main__":
    with installation.opened(installation.Needs.DATABASE):
        print(json.dumps(answers()))
