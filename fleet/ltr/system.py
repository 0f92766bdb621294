from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from fleet.catalog import RadioModel
from fleet.ltr import columns, held_ids, resolve, rules
from fleet.ltr.repeaters import rules as repeaters
from fleet.models import Configuration, Radio
from fleet.models.customers import ids_still_held
from fleet.personality import Personality
from fleet.plans import Plan
from fleet.systems import System
from records import changes
from records.findings import Finding, Refused


class Ltr(System):
    name = "ltr"
    trunked = True

    def check(self, plan: Plan, model: RadioModel) -> Iterator[Finding]:
        return rules.check(plan, model)

    def check_clone(self, plan: Plan) -> Iterator[Finding]:
        return rules.check_clone(plan)

    def personality(self, plan: Plan) -> Personality:
        return resolve.personality(plan)

    def columns(self, configuration: Configuration, model: RadioModel) -> Iterator[dict[str, Any]]:
        return columns.columns(configuration, model)

    def install(self) -> None:
        changes.reviewers.append(rules.review_talk_groups)
        changes.derivers.append(held_ids.take_back)
        ids_still_held.append(lambda home: held_ids.held_in_radios([home])[home.pk])
        changes.separate_rules |= {
            held_ids.RULE: held_ids.review,
            repeaters.NOT_CARRIED: repeaters.review_carried,
            repeaters.VALIDATOR: repeaters.review_validators,
            repeaters.UNSIGNED: repeaters.review_sign_offs,
        }
        changes.shown_before_saving.add(repeaters.NOT_CARRIED)

    def after_task(self, radio: int) -> None:
        changes.review_again(held_ids.RULE, repeaters.NOT_CARRIED)
        # It may have been moved or edited meanwhile, or hold IDs of long ago again.
        if held_ids.behind(own := Radio.objects.filter(pk=radio)):
            with suppress(Refused), changes.change() as current:
                current.only = (held_ids.RULE, repeaters.NOT_CARRIED)
                held_ids.touch_sites(current, own)

    def pages(self) -> Sequence[Any]:
        from fleet.ltr import urls  # Pages can be imported only once every app is ready.

        return urls.urlpatterns

    def routes(self) -> dict[str, Any]:
        from fleet.ltr import urls

        return urls.ROUTES
