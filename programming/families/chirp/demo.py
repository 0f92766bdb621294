"""The demo's analog fleet."""

from collections.abc import Callable

from fleet.models import ChannelPlan, Configuration, Radio
from programming.families.chirp import chirp_models
from programming.families.chirp.process import Child

KEYS = {"Buses": {"settings.circlekey": "Talk Around"}, "Supervisors": {"button_A_primary": "Scan"}}


TEXTS = {
    "Buses": {"messages.line1": "BUS {number}"},
    "Supervisors": {"pon_msgtype": "Text", "settings.pon_msgtext": "{label}"},
}


def furnish(load: Callable[[str], None]) -> None:
    if chirp_models.models():
        load("school-buses.yaml")
        load("school-license.yaml")
        add_shuttle()
        if chirp_models.installed():
            manage_settings()


def add_shuttle() -> None:
    """An analog mobile that follows the hotel's plan, and so leaves its DMR channels out."""
    for plan in ChannelPlan.objects.filter(name="Hotel"):
        own = {"customer": plan.customer, "channel_plan": plan, "model": "Kenwood TK-8102"}
        (shuttle := Configuration(name="Shuttle", **own)).save()
        Radio(configuration=shuttle, serial="H-4", label="Shuttle van").save()


def manage_settings() -> bool:
    """Says whether keys are among them. The 2022 release of CHIRP has none for these models."""
    with Child(chirp_models.required()) as child:
        old = child.ask("use", driver=chirp_models.models()["Kenwood TK-8102"].driver)["old"]
    for own in Configuration.objects.filter(name__in=KEYS):
        own.settings = TEXTS[own.name] | ({} if old else KEYS[own.name])
        own.save()
    return not old
