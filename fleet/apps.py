from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet.life import held_ids
        from fleet.life.twins import candidates
        from fleet.models import Radio
        from fleet.review import review
        from records import twins
        from records.changes import lone_rules, reviewers

        reviewers.append(review)
        lone_rules[held_ids.RULE] = held_ids.review
        twins.finders[Radio] = candidates
