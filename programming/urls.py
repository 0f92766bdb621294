from django.urls import path

from programming import equipment
from programming.moving_in import views as moving_in
from programming.views import adopt, bench, benches, images, job, report, start, worksheets
from programming.webhooks.views import webhooks

urlpatterns = [
    path("adopt/", adopt.adopt, name="adopt"),
    path("adopt/folder/", moving_in.start, name="new-batch"),
    path("adopt/<int:pk>/", moving_in.batch, name="batch"),
    path("bench/", bench.choose, name="bench-choose"),
    path("bench/<int:pk>/", bench.bench, name="bench"),
    path("ports/labels/", bench.port_labels, name="port-labels"),
    path("benches/", benches.benches, name="benches"),
    path("images/compare/", images.compare, name="image-compare"),
    path("radios/<int:pk>/upload/", images.upload, name="image-upload"),
    path("worksheets/", worksheets.sheets, name="worksheets"),
    path("codeplugs/<int:pk>/", worksheets.attachment, name="attachment"),
    path("program/", start.start, name="program"),
    path("jobs/<int:pk>/", job.job, name="job"),
    path("jobs/<int:pk>/report/", report.report, name="job-report"),
    path("jobs/<int:pk>/missing/", job.missing, name="job-missing"),
    path("webhooks/", webhooks, name="webhooks"),
    path("images/<int:pk>/download/", images.download, name="image-download"),
    *(page for family in equipment.every_family() for page in family.pages()),
]
