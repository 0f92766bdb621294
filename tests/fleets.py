"""Small fleets to test with."""

import json
from importlib.resources import files

import pytest
import yaml
from django.apps import apps
from django.db import connection, transaction

from fleet.fleetfile.load import load
from fleet.models import Radio, TalkGroup
from records.findings import Refused

EXAMPLE = files("fleetplug") / "examples" / "manual-fleets.yaml"


def small():
    """One site on group 2 with set C, and one customer with one radio."""
    repeaters = [
        {"number": 3, "channel": 2, "interconnect": True},
        {"number": 7, "channel": 32},
        {"number": 11, "channel": 62, "installed": False},
    ]
    site = {"name": "Hill", "area_bit": 0, "latitude": 47.6, "longitude": -122.3}
    trucks = {"name": "Trucks", "model": "ESP520", "coverage_area": "Town"}
    trucks |= {"modes": [{"number": 1, "talk_group": "All"}], "radios": [{"serial": "R1"}]}
    return {
        "format": 1,
        "sites": [site | {"repeaters": repeaters}],
        "coverage_areas": [{"name": "Town", "sites": ["Hill"]}],
        "customers": [
            {
                "name": "Acme",
                "talk_groups": [
                    {"name": "All", "site": "Hill", "home": 3, "id": 10},
                    {"name": "Boss", "site": "Hill", "home": 3, "id": 11},
                    {"name": "Yard", "site": "Hill", "home": 7, "id": 10},
                ],
                "configurations": [trucks],
            }
        ],
    }


class Draft:
    """The small fleet, with short names for its parts."""

    def __init__(self):
        self.top = small()
        self.site, self.customer = self.top["sites"][0], self.top["customers"][0]
        self.repeaters, self.groups = self.site["repeaters"], self.customer["talk_groups"]
        self.configuration = self.customer["configurations"][0]
        self.mode = self.configuration["modes"][0]

    def load(self, **options):
        return put(self.top, **options)

    def share(self):
        load_shared(json.dumps(self.top, indent=1).encode())

    def refusal(self):
        with pytest.raises(Refused) as refused:
            self.load()
        return refused.value.findings


def put(fleet, **options):
    return load(json.dumps(fleet, indent=1).encode(), "fleet.json", **options)


_rows_of = {}


def load_shared(data, name="fleet.json"):
    """For fixtures. Into empty tables of SQLite, it copies the rows that its first load made."""
    kinds = apps.get_models(include_auto_created=True)
    own = ("records", "sites", "fleet", "dispatch")
    tables = [x._meta.db_table for x in kinds if x._meta.app_label in own]
    filled = " OR ".join(
        f"EXISTS(SELECT 1 FROM {x})" for x in [*tables, "programming_chirpcatalog"]
    )
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor != "sqlite" or cursor.execute(f"SELECT {filled}").fetchone()[0]:
            load(data, name)
        elif data not in _rows_of:
            load(data, name)
            _rows_of[data] = {x: cursor.execute(f"SELECT * FROM {x}").fetchall() for x in tables}
        else:
            for table, rows in _rows_of[data].items():
                if rows:
                    marks = ", ".join(["%s"] * len(rows[0]))
                    cursor.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)


def with_radios(count):
    draft = Draft()
    draft.configuration["radios"] = [{"serial": f"R{n}"} for n in range(1, count + 1)]
    draft.load()
    return draft


def status(serial="R1"):
    return Radio.objects.with_status().get(serial=serial).status


def set_id(number, name="All"):
    group = TalkGroup.objects.get(name=name)
    group.group_id = number
    group.save()


class Buses(Draft):
    """The example of analog radios."""

    def __init__(self, settings=False):
        self.top = yaml.safe_load((EXAMPLE.parent / "school-buses.yaml").read_text())
        self.customer = self.top["customers"][0]
        self.channels = self.customer["channels"]
        self.configuration, self.supervisors = self.customer["configurations"]
        if settings:
            self.configuration["settings"] = {"messages.line1": "BUS {number}"}
            self.configuration["unique_settings"] = ["messages.line1"]
