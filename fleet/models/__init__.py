from fleet.models.channel_plans import ChannelPlan, PlanEntry
from fleet.models.channels import Channel
from fleet.models.configurations import Configuration
from fleet.models.customers import Customer, TalkGroup
from fleet.models.dmr_groups import DmrGroup
from fleet.models.held_changes import HeldChange
from fleet.models.licenses import License, LicensedFrequency
from fleet.models.listed_models import ListedModel
from fleet.models.modes import Mode
from fleet.models.radio_queries import Life, Status
from fleet.models.radios import Radio, SentPersonality
from fleet.models.repeaters import Reservation, SignOff
from fleet.models.service import Firmware, ServiceRecord
from fleet.models.service_notes import ServiceNote
from fleet.models.settings import SettingList
from fleet.models.shared_repeaters import SharedRepeater
from fleet.models.shop import Shop

__all__ = [
    "Channel",
    "ChannelPlan",
    "Configuration",
    "Customer",
    "DmrGroup",
    "Firmware",
    "HeldChange",
    "License",
    "LicensedFrequency",
    "Life",
    "ListedModel",
    "Mode",
    "PlanEntry",
    "Radio",
    "Reservation",
    "SentPersonality",
    "ServiceNote",
    "ServiceRecord",
    "SettingList",
    "SharedRepeater",
    "Shop",
    "SignOff",
    "Status",
    "TalkGroup",
]
