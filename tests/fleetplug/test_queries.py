"""A page costs the same number of queries, however much it shows."""

import pytest

from benchmarks.scale import populate
from fleet.models import Configuration, Customer, Radio
from programming.models import Task
from programming.running import jobs
from programming.running.states import Action

PAGES = {
    "/admin/": 15,
    "/admin/fleet/radio/": 14,
    "/admin/fleet/radio/?status=out-of-date": 15,
    "/admin/fleet/configuration/": 7,
    "/admin/fleet/talkgroup/": 7,
    "/admin/fleet/customer/": 6,
    "/admin/sites/site/": 7,
    "/admin/planning/ids/": 18,
    "/admin/jobs/{job}/": 10,
    "/admin/bench/{job}/": 13,
    "/api/v1/radios/": 10,
    "/api/v1/configurations/": 5,
    "/api/v1/talk-groups/": 5,
    "/api/v1/sites/": 5,
    "/api/v1/jobs/{job}/": 5,
}


@pytest.mark.parametrize("radios", [500, 1000])
def test_query_counts(admin_client, django_assert_max_num_queries, radios):
    populate(radios)
    job = jobs.start(
        Action.PROGRAM, [Task(radio=each) for each in Radio.objects.all()[: radios // 20]]
    )
    counts = {}
    for url in PAGES:
        with django_assert_max_num_queries(1000) as queries:
            assert admin_client.get(url.format(job=job.pk)).status_code == 200
        counts[url] = len(queries)
    assert counts == PAGES


def test_counts_agree_with_each_radios_own_status(db):
    populate(500)
    digest = Configuration.objects.get(radios__serial="S-0000000").digest
    Radio.objects.update(written_digest="")
    own = {"squelch": 3}
    cases = [
        ({"written_digest": digest}, "current"),
        ({"written_digest": "another"}, "out-of-date"),
        ({"written_digest": digest, "interrupted": True}, "interrupted"),
        ({"written_digest": digest, "settings": own}, "out-of-date"),
        ({"written_digest": digest, "patterned": own}, "out-of-date"),
        ({"written_digest": digest, "patterned": own, "written_settings": own}, "current"),
        ({"settings": own}, "never-programmed"),
        ({"written_digest": digest, "state": "lost"}, "current"),
    ]
    for number, (columns, status) in enumerate(cases):
        radio = Radio.objects.filter(serial=f"S-{5 * number:07}")
        radio.update(**columns)
        assert radio.with_status().get().status == status
    Customer.objects.filter(name="Customer 4").update(archived=True)
    assert Radio.objects.count_by_status() == {
        "current": 2,
        "out-of-date": 3,
        "interrupted": 1,
        "never-programmed": 393,
    }
