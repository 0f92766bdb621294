from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet.review import review
        from records.changes import reviewers

        reviewers.append(review)
