from django.apps import AppConfig


class SitesConfig(AppConfig):
    name = "sites"
    verbose_name = "System"

    def ready(self) -> None:
        from records.changes import reviewers
        from sites.rules import review

        reviewers.append(review)
