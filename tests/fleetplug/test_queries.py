"""A page costs the same number of queries, however much it shows."""

import pytest

from benchmarks.scale import populate
from fleet.models import Radio
from programming import jobs
from programming.models import Task
from programming.states import Action

PAGES = {
    "/admin/": 11,
    "/admin/fleet/radio/": 15,
    "/admin/fleet/radio/?status=out-of-date": 15,
    "/admin/fleet/configuration/": 7,
    "/admin/fleet/talkgroup/": 7,
    "/admin/fleet/customer/": 6,
    "/admin/sites/site/": 7,
    "/admin/planning/ids/": 17,
    "/admin/jobs/{job}/": 9,
    "/admin/bench/{job}/": 11,
    "/api/v1/radios/": 12,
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
