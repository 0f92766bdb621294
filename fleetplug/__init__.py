"""The Django project: settings, URLs, the dashboard and the command line."""
