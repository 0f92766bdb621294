from django.urls import path

from programming.views import adopt, images, job, start

urlpatterns = [
    path("adopt/", adopt.adopt, name="adopt"),
    path("program/", start.start, name="program"),
    path("jobs/<int:pk>/", job.job, name="job"),
    path("jobs/<int:pk>/report/", job.report, name="job-report"),
    path("images/<int:pk>/download/", images.download, name="image-download"),
]
