from programming.models.benches import Bench, ChirpCatalog, Port
from programming.models.images import Blob, Image, Kind, Memory
from programming.models.jobs import Job, Task

__all__ = [
    "Bench",
    "Blob",
    "ChirpCatalog",
    "Image",
    "Job",
    "Kind",
    "Memory",
    "Port",
    "Task",
]
