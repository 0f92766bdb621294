from django.apps import AppConfig


class ProgrammingConfig(AppConfig):
    name = "programming"
    verbose_name = "Workshop"

    def ready(self) -> None:
        from fleet import catalog
        from fleet.models.radios import radio_holders
        from programming import chirp_models
        from programming.jobs import holding

        radio_holders.append(holding)
        catalog.sources.append(chirp_models.models)
