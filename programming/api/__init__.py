from programming.api.benches import BenchViewSet, PortViewSet
from programming.api.images import ImageViewSet
from programming.api.jobs import JobViewSet, TaskViewSet

ROUTES = {
    "benches": BenchViewSet,
    "ports": PortViewSet,
    "jobs": JobViewSet,
    "tasks": TaskViewSet,
    "images": ImageViewSet,
}
