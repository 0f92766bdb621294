from django.apps import AppConfig


class ProgrammingConfig(AppConfig):
    name = "programming"
    verbose_name = "Workshop"

    def ready(self) -> None:
        from fleet.families import register
        from fleet.life.steps import after_purge
        from fleet.ltr import held_ids
        from fleet.models.radios import on_deletion, radio_holders
        from fleet.settings import fleet_wide
        from programming import families, held_settings, rules
        from programming.models import Blob
        from programming.models.jobs import Tasks
        from programming.running import jobs
        from programming.webhooks import events
        from records.changes import separate_rules, witnesses

        Tasks.finish = staticmethod(events.finish)
        witnesses.append(events.changed)
        radio_holders.append(jobs.holding)
        held_ids.unverified.append(jobs.unverified_writes)
        on_deletion.append(jobs.stop_waiting_for)
        after_purge.append(Blob.drop_unused)
        separate_rules[rules.MODEL_CHANGE] = rules.review_models
        fleet_wide.sources.append(held_settings.of_radios)
        for module in families.parts("family"):
            for family in module.FAMILIES:
                register(family)
