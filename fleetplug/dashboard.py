from datetime import datetime, timedelta
from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    License,
    Mode,
    Radio,
    TalkGroup,
)
from fleet.models.radio_queries import in_all
from fleetplug import shop_equipment
from fleetplug.backups import archive
from fleetplug.shop_equipment import ANALOG, DMR, OTHER, SEA
from fleetplug.worklist import worklist
from programming import equipment
from programming.models import Image, Job, Port
from programming.running.states import Action
from records.models import Revision
from records.pages import url
from sites.models import Site

SHOWN = 8
_Step = tuple[Any, str, str, str]  # The record that it makes, words, and where it is done.
_PORT: _Step = (Port, "Plug your programming cable in, and test it", "benches", "")
_SCAN: _Step = (Image, "Connect a radio, and scan it at the bench", "bench-choose", "")
_FIRST_STEPS: dict[tuple[str, str], list[_Step]] = {
    (ANALOG, "analog radios"): [
        (Channel, "Import a customer's channel list", "exchange", "?kind=channels&plan=Main"),
        (Radio, "Add its radios on the plan's page", "admin:fleet_channelplan_changelist", ""),
        _PORT,
        _SCAN,
    ],
    (DMR, "DMR radios"): [
        (Customer, "Add a customer", "admin:fleet_customer_add", ""),
        (ChannelPlan, "Type its channels and talk groups into a plan", "new-channel-plan", ""),
        (Radio, "Add its radios on the plan's page", "admin:fleet_channelplan_changelist", ""),
        _PORT,
        _SCAN,
    ],
    (SEA, "SEA trunked radios"): [
        (Site, "Plan a site", "new-site", ""),
        (Customer, "Add a customer", "admin:fleet_customer_add", ""),
        (TalkGroup, "Give the customer a free ID", "id-index", ""),
        (Mode, "Make a configuration", "new-configuration", ""),
        (Radio, "Add its radios", "add-radios", ""),
        _PORT,
        _SCAN,
    ],
    (OTHER, "the MDX, SRT receivers or the 2016"): [
        (Customer, "Add a customer", "admin:fleet_customer_add", ""),
        (Configuration, "Make a configuration", "new-configuration", ""),
        (Radio, "Add its radios, and print their worksheets", "add-radios", ""),
    ],
}


def _first_change_at() -> datetime:
    return Revision.objects.values_list("at", flat=True).order_by("pk").first() or timezone.now()


def context(request: HttpRequest, given: dict[str, Any]) -> dict[str, Any]:
    recent = list(Job.objects.exclude(action=Action.TEST).with_tallies()[:SHOWN])
    answer = shop_equipment.answer(request)
    asking = not answer.chosen and request.user.has_perm("fleet.change_shop")
    paths = {title: x for (kind, title), x in _FIRST_STEPS.items() if kind in answer.shown}
    paths = {} if recent or not request.user.has_perm("fleet.add_radio") else paths
    families = equipment.every_family() if ANALOG in answer.shown else []
    kinds = {step[0] for steps in paths.values() for step in steps}
    made = {kind for kind in kinds if kind.objects.exists()}
    backed_up_at = archive.last_made()
    counts = Radio.objects.count_by_customer()
    age = timezone.now() - (backed_up_at or _first_change_at())
    return given | {
        "asking": asking,
        **(shop_equipment.form_context(request) if asking else {}),
        "setting_up": list(filter(None, (each.first_step(request.user) for each in families))),
        "backed_up_at": backed_up_at,
        "backup_overdue": age > (timedelta(days=2) if backed_up_at else timedelta(hours=1)),
        "statuses": in_all(counts).items() if counts else (),
        "work": worklist(counts),
        "due_licenses": License.objects.due()[:SHOWN],
        "open_jobs": Job.objects.open().with_tallies()[:SHOWN],
        "recent_jobs": [job for job in recent if not job.left],
        "steps": [
            (
                title,
                [(words, url(name) + query, x in made) for x, words, name, query in steps],
            )
            for title, steps in paths.items()
        ],
    }
