"""Submitting an admin form as a browser would, without one."""

import html
import re
from html.parser import HTMLParser


class _Values(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._open = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name = given.get("name")
        if tag == "input" and name and given.get("type") not in ("submit", "file"):
            if given.get("type") != "checkbox" or "checked" in given:
                self.values[name] = given.get("value") or ("on" if "checked" in given else "")
        elif tag in ("select", "textarea") and name:
            self._open = (tag, name)
            self.values[name] = [] if tag == "select" else ""
        elif tag == "option" and "selected" in given and self._open:
            self.values[self._open[1]].append(given["value"])

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


def values_of(response):
    parser = _Values()
    parser.feed(response.content.decode())
    return {key: value for key, value in parser.values.items() if "__prefix__" not in key}


def submit(client, url, changes, shown=None):
    """Send the form at `url` with these changes. False unticks a box."""
    data = values_of(shown or client.get(url)) | changes
    return client.post(url, {key: value for key, value in data.items() if value is not False})


def edit_url(record):
    return f"/admin/{record._meta.app_label}/{record._meta.model_name}/{record.pk}/change/"


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def mode_forms(configuration):
    modes = list(configuration.modes.all())
    data = {"modes-TOTAL_FORMS": len(modes), "modes-INITIAL_FORMS": len(modes)}
    for at, mode in enumerate(modes):
        for column, value in mode.columns().items():
            data[f"modes-{at}-{column.removesuffix('_id')}"] = "" if value is None else value
    return data
