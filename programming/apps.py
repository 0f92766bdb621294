from django.apps import AppConfig


class ProgrammingConfig(AppConfig):
    name = "programming"
    verbose_name = "Workshop"

    def ready(self) -> None:
        from fleet.models.radios import radio_holders
        from programming.jobs import holding

        radio_holders.append(holding)
