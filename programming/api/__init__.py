from programming.api.adoption import AdoptionViewSet
from programming.api.benches import BenchViewSet, PortViewSet
from programming.api.images import ImageViewSet
from programming.api.jobs import JobViewSet, TaskViewSet
from programming.api.worksheets import AttachmentViewSet, WorksheetViewSet

ROUTES = {
    "adopt": AdoptionViewSet,
    "attachments": AttachmentViewSet,
    "benches": BenchViewSet,
    "ports": PortViewSet,
    "jobs": JobViewSet,
    "tasks": TaskViewSet,
    "images": ImageViewSet,
    "worksheets": WorksheetViewSet,
}
