from fleet.models.configurations import Configuration, Mode
from fleet.models.customers import Customer, TalkGroup
from fleet.models.radios import Radio, Status

__all__ = ["Configuration", "Customer", "Mode", "Radio", "Status", "TalkGroup"]
