"""Radios, talk groups and channels, from and to spreadsheets."""

from fleet.sheets.channels import Channels
from fleet.sheets.dmr_groups import DmrGroups
from fleet.sheets.radios import Radios
from fleet.sheets.sheet import Sheet
from fleet.sheets.talk_groups import TalkGroups

SHEETS: dict[str, type[Sheet]] = {
    "radios": Radios,
    "talk-groups": TalkGroups,
    "channels": Channels,
    "dmr-groups": DmrGroups,
}
