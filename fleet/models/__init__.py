from fleet.models.channels import Channel
from fleet.models.configurations import Configuration
from fleet.models.customers import Customer, TalkGroup
from fleet.models.modes import Mode
from fleet.models.radios import Life, Radio, SentPersonality, Status
from fleet.models.service import Firmware, ServiceRecord

__all__ = [
    "Channel",
    "Configuration",
    "Customer",
    "Firmware",
    "Life",
    "Mode",
    "Radio",
    "SentPersonality",
    "ServiceRecord",
    "Status",
    "TalkGroup",
]
