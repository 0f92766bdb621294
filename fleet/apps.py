from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet.channel_plans import following
        from fleet.life import held_ids
        from fleet.life.twins import candidates
        from fleet.models import Radio
        from fleet.review import review
        from records import twins
        from records.changes import derivers, lone_rules, reviewers

        reviewers.append(review)
        lone_rules[held_ids.RULE] = held_ids.review
        derivers.append(following.derive)
        lone_rules[following.RULE] = following.review
        twins.finders[Radio] = candidates
