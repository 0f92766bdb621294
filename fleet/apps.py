from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet.channel_plans import following, uses
        from fleet.licenses import rules as licenses
        from fleet.life import held_ids
        from fleet.life.twins import candidates
        from fleet.models import Radio
        from fleet.repeaters import rules as repeaters
        from fleet.review import review
        from records import twins
        from records.changes import derivers, lone_rules, reviewers, told_first
        from records.editing import impact

        impact.tracers["fleet.channel"] = uses.in_words
        reviewers.append(review)
        lone_rules[held_ids.RULE] = held_ids.review
        derivers.extend([following.derive, held_ids.take_back])
        lone_rules[following.RULE] = following.review
        lone_rules[repeaters.NOT_CARRIED] = repeaters.review_carried
        lone_rules[repeaters.VALIDATOR] = repeaters.review_validators
        lone_rules[repeaters.UNSIGNED] = repeaters.review_sign_offs
        lone_rules[licenses.CODES] = licenses.review
        told_first.add(repeaters.NOT_CARRIED)
        twins.finders[Radio] = candidates
