"""A grid's page, used as its script uses it."""

import json
import re
from copy import deepcopy

OPENED = ("rows", "channels", "moment")


class Grid:
    def __init__(self, client, record):
        self.client, self.url = client, record.get_absolute_url()
        page = client.get(self.url).content.decode()
        self.data = json.loads(re.search(r'id="grid-data"[^>]*>(.*?)</script>', page)[1])
        self.rows = self.data["rows"]
        self.opened = deepcopy({name: self.data[name] for name in OPENED})
        self.columns = {each["key"]: each for each in self.data["columns"]}

    def edit(self, at, **cells):
        self.rows[at] |= cells | {"edited": True}
        return self

    def save(self, agreed=None):
        body = {"rows": self.rows, "version": self.data["version"], "agreed": agreed}
        return self.client.post(self.url, body, "application/json").json()

    def merge(self):
        """As today's script saves. It agrees to any impact."""
        body = {"rows": self.rows, "version": self.data["version"], "opened": self.opened}
        answer = self.client.post(self.url, body, "application/json").json()
        if merged := answer.get("merged"):
            self.rows, self.data = merged["rows"], merged["stored"]
            self.opened = deepcopy({name: self.data[name] for name in OPENED})
        return self.save(answer["impact"]) if "impact" in answer else answer

    def faults(self):
        return {
            (each["row"], each.get("column")): each["message"] for each in self.save()["faults"]
        }
