"""A page costs the same number of queries, however much it shows."""

import pytest

from benchmarks.scale import populate
from fleet.models import Radio
from programming import jobs
from programming.models import Task
from programming.states import Action

PAGES = {
    "/admin/": 0,
    "/admin/fleet/radio/": 0,
    "/admin/fleet/radio/?status=out-of-date": 0,
    "/admin/fleet/configuration/": 0,
    "/admin/fleet/talkgroup/": 0,
    "/admin/fleet/customer/": 0,
    "/admin/sites/site/": 0,
    "/admin/planning/ids/": 0,
    "/admin/jobs/{job}/": 0,
    "/admin/bench/{job}/": 0,
    "/api/v1/radios/": 0,
    "/api/v1/configurations/": 0,
    "/api/v1/talk-groups/": 0,
    "/api/v1/sites/": 0,
    "/api/v1/jobs/{job}/": 0,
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
