"""A grid's page, used as its script uses it."""

import json
import re


class Grid:
    def __init__(self, client, record):
        self.client, self.url = client, record.get_absolute_url()
        page = client.get(self.url).content.decode()
        self.data = json.loads(re.search(r'id="grid-data"[^>]*>(.*?)</script>', page)[1])
        self.rows = self.data["rows"]
        self.columns = {each["key"]: each for each in self.data["columns"]}

    def edit(self, at, **cells):
        self.rows[at] |= cells | {"edited": True}
        return self

    def save(self, agreed=None):
        body = {"rows": self.rows, "version": self.data["version"], "agreed": agreed}
        return self.client.post(self.url, body, "application/json").json()

    def faults(self):
        return {
            (each["row"], each.get("column")): each["message"] for each in self.save()["faults"]
        }
