"""A customer with a plan of three zones."""

from fleet.models import Configuration
from programming.families.chirp import chirp_models
from tests.fleets import Draft

MHZ = {"Security": "461.2", "Direct": "464.5", "Shuttle": "452.1", "Pool": "464.55"}


class Hotel(Draft):
    def __init__(self, *models):
        self.channels = [{"name": name, "rx_mhz": mhz} for name, mhz in MHZ.items()]
        self.zones = [
            {"name": "Guards", "channels": ["Security", "Direct"]},
            {"name": "Front desk", "channels": ["Shuttle"]},
            {"name": "Grounds", "channels": ["Pool", "Direct"]},
        ]
        self.plan = {"name": "Hotel", "zones": self.zones, "scanned": ["Security", "Pool"]}
        self.configurations = [
            {
                "name": model,
                "model": model,
                "channel_plan": "Hotel",
                "radios": [{"serial": f"R{n}"}],
            }
            for n, model in enumerate(models, 1)
        ]
        self.customer = {"name": "Harbor", "channels": self.channels, "channel_plans": [self.plan]}
        self.customer["configurations"] = self.configurations
        self.top = {"format": 1, "customers": [self.customer]}


def list_models():
    """One model of each kind, with no CHIRP."""
    kinds = {
        "Flat": {},
        "Zoned": {"zones": True, "zoning": {"most": 4, "size": 3, "channels": 9}},
        "Small": {"zones": True, "zoning": {"most": 2, "size": 1, "named": False}},
        "Banked": {"zoning": {"banks": True, "most": 10}},
        "Blocks": {"zoning": {"banks": True, "most": 4, "size": 10, "named": False}},
    }
    plain = {"driver": "a:b", "modes": [1, 40], "zones": False}
    chirp_models.take_in("hotel", [plain | x | {"name": f"Acme {k}"} for k, x in kinds.items()])


def places(model):
    modes = Configuration.objects.get(model=model).modes.all()
    return [f"{x.zone or x.banks}:{x.number} {x.channel}" for x in modes]
