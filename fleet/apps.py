from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet import systems
        from fleet.analog.system import Analog
        from fleet.channel_plans import following, uses
        from fleet.dmr.system import Dmr
        from fleet.licenses import rules as licenses
        from fleet.life.twins import candidates
        from fleet.ltr.system import Ltr
        from fleet.models import Radio
        from fleet.review import review
        from fleet.shared_repeaters import following as repeaters
        from records import twins
        from records.changes import derivers, reviewers, separate_rules
        from records.editing import impact

        derivers.extend([repeaters.derive, following.derive])
        impact.tracers["fleet.sharedrepeater"] = repeaters.in_words
        for system in (Ltr(), Analog(), Dmr()):
            systems.register(system)
        reviewers.append(review)
        separate_rules[following.RULE] = following.review
        separate_rules[licenses.CODES] = licenses.review
        impact.tracers["fleet.channel"] = uses.in_words
        twins.finders[Radio] = candidates
