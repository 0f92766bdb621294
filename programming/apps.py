from django.apps import AppConfig


class ProgrammingConfig(AppConfig):
    name = "programming"
    verbose_name = "Workshop"

    def ready(self) -> None:
        from fleet import catalog
        from fleet.life import held_ids
        from fleet.life.steps import after_purge
        from fleet.models.radios import on_deletion, radio_holders
        from fleet.settings import fleet_wide
        from programming import chirp_models, held_settings, jobs, rules
        from programming.models import Blob
        from records.changes import lone_rules

        radio_holders.append(jobs.holding)
        held_ids.unverified.append(jobs.unverified_writes)
        on_deletion.append(jobs.stop_waiting_for)
        after_purge.append(Blob.drop_unused)
        lone_rules[rules.MODEL_CHANGE] = rules.review_models
        fleet_wide.sources.append(held_settings.of_radios)
        catalog.sources.append(chirp_models.models)
