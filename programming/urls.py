from django.urls import path

from programming.views import adopt, bench, benches, images, job, start

urlpatterns = [
    path("adopt/", adopt.adopt, name="adopt"),
    path("bench/", bench.choose, name="bench-choose"),
    path("bench/<int:pk>/", bench.bench, name="bench"),
    path("benches/", benches.benches, name="benches"),
    path("images/compare/", images.compare, name="image-compare"),
    path("program/", start.start, name="program"),
    path("jobs/<int:pk>/", job.job, name="job"),
    path("jobs/<int:pk>/report/", job.report, name="job-report"),
    path("images/<int:pk>/download/", images.download, name="image-download"),
]
