from datetime import timedelta
from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from fleet.models import Channel, Customer, License, Mode, Radio, TalkGroup
from fleetplug.backups import archive
from programming.models import Job, Port
from records.models import StoredFinding
from records.pages import url
from sites.models import Site

SHOWN = 8
_Step = tuple[Any, str, str, str]  # The record that it makes, words, and where it is done.
_PORT: _Step = (Port, "Add the port that your cable is on", "benches", "")
_SCAN: _Step = (Job, "Connect a radio, and scan it at the bench", "bench-choose", "")
_FIRST_STEPS: dict[str, list[_Step]] = {
    "analog radios, such as Kenwood or Baofeng": [
        (Channel, "Import a customer's channel list", "exchange", "?kind=channels&plan=Main"),
        (Radio, "Add its radios on the plan's page, or take one on", "adopt", ""),
        _PORT,
        _SCAN,
    ],
    "SEA trunked radios": [
        (Site, "Plan a site", "new-site", ""),
        (Customer, "Add a customer", "admin:fleet_customer_add", ""),
        (TalkGroup, "Give the customer a free ID", "id-index", ""),
        (Mode, "Make a configuration", "new-configuration", ""),
        (Radio, "Add its radios", "add-radios", ""),
        _PORT,
        _SCAN,
    ],
}


def context(request: HttpRequest, given: dict[str, Any]) -> dict[str, Any]:
    recent = list(Job.objects.with_tallies()[:SHOWN])
    paths = {} if recent else _FIRST_STEPS
    backed_up_at = archive.last_made()
    return given | {
        "backed_up_at": backed_up_at,
        "backup_overdue": not backed_up_at or timezone.now() - backed_up_at > timedelta(days=2),
        "statuses": Radio.objects.count_by_status().items(),
        "due_licenses": License.objects.due()[:SHOWN],
        "open_jobs": Job.objects.open().with_tallies()[:SHOWN],
        "recent_jobs": [job for job in recent if not job.left],
        "findings": StoredFinding.objects.all()[:SHOWN],
        "finding_count": StoredFinding.objects.count(),
        "steps": [
            (
                title,
                [(words, url(name) + query, x.objects.exists()) for x, words, name, query in steps],
            )
            for title, steps in paths.items()
        ],
    }
