from django.apps import AppConfig


class RecordsConfig(AppConfig):
    name = "records"

    def ready(self) -> None:
        from records import changes, twins

        changes.separate_rules["twin"] = twins.review
