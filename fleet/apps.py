from django.apps import AppConfig
from django.core.signals import request_started
from django.db.models.signals import post_delete, post_save


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet import catalog, systems
        from fleet.analog.system import Analog
        from fleet.channel_plans import following, uses
        from fleet.dmr.system import Dmr
        from fleet.licenses import rules as licenses
        from fleet.life.steps import forget_replacements
        from fleet.life.twins import candidates
        from fleet.listed_models import following as listed
        from fleet.ltr.system import Ltr
        from fleet.models import ListedModel, Radio, SettingList, listed_models
        from fleet.review import review
        from fleet.shared_repeaters import following as repeaters
        from records import twins
        from records.changes import derivers, forgetters, reviewers, separate_rules
        from records.editing import impact
        from records.models import wording

        catalog.dealers.append(listed_models.held)
        forgetters.append(listed_models.forget)
        request_started.connect(listed_models.forget)
        for signal in (post_save, post_delete):
            signal.connect(listed_models.forget, ListedModel)
        derivers.extend([listed.derive, repeaters.derive, following.derive, forget_replacements])
        impact.tracers["fleet.sharedrepeater"] = repeaters.in_words
        for system in (Ltr(), Analog(), Dmr()):
            systems.register(system)
        reviewers.append(review)
        separate_rules[following.RULE] = following.review
        separate_rules[licenses.CODES] = licenses.review
        impact.tracers["fleet.channel"] = uses.in_words
        wording.key_labels["settings"] = SettingList.labels
        twins.finders[Radio] = candidates
