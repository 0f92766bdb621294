"""The grid's columns for DMR channels."""

from collections.abc import Iterator

from fleet.grid.columns import Column, choice, text
from fleet.models import Customer
from fleet.models.channels import ADMIT
from fleet.models.dmr_groups import GroupNames
from fleet.values import dmr


def columns(customer: Customer) -> Iterator[Column]:
    shared = {"shared": True}
    groups = GroupNames(customer).labels
    yield choice("slot", "Slot", [("", ""), (1, "1"), (2, "2")], **shared)
    yield text("color_code", "Color code", 2, **shared)
    yield text("group", "Talk group", 13, suggests="groups", words=groups, **shared)
    yield text("hears", "Also hears", 13, suggests="groups", **shared)
    admit = [("" if key == dmr.COLOR_CODE else key, words) for key, words in ADMIT.items()]
    yield choice("admit", "Transmits when", [("", ""), *admit[1:]], **shared)
