from datetime import timedelta
from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from fleet.models import Configuration, Customer, Radio, TalkGroup
from fleetplug.backups import archive
from programming.models import Job, Port
from records.models import StoredFinding
from sites.models import Site

SHOWN = 8
_FIRST_STEPS: list[tuple[Any, str, str]] = [
    (Site, "Plan a site, if you program SEA radios", "new-site"),
    (Customer, "Add a customer", "admin:fleet_customer_add"),
    (TalkGroup, "Give the customer a free ID (or, for analog radios, a channel)", "id-index"),
    (Configuration, "Make a configuration", "admin:fleet_configuration_add"),
    (Radio, "Add its radios", "admin:fleet_radio_add"),
    (Port, "Add the port that your cable is on", "benches"),
]


def context(request: HttpRequest, given: dict[str, Any]) -> dict[str, Any]:
    recent = list(Job.objects.with_tallies()[:SHOWN])
    steps = () if recent else _FIRST_STEPS
    backed_up_at = archive.last_made()
    return given | {
        "backed_up_at": backed_up_at,
        "backup_overdue": not backed_up_at or timezone.now() - backed_up_at > timedelta(days=2),
        "statuses": Radio.objects.count_by_status().items(),
        "open_jobs": Job.objects.open().with_tallies()[:SHOWN],
        "recent_jobs": [job for job in recent if not job.left],
        "findings": StoredFinding.objects.all()[:SHOWN],
        "finding_count": StoredFinding.objects.count(),
        "steps": [(words, url, model.objects.exists()) for model, words, url in steps],
    }
