from programming.models.batches import Batch, BatchFile
from programming.models.benches import Bench, ChirpCatalog, Port
from programming.models.console import ConsoleCommand
from programming.models.images import Attachment, Blob, Image, Kind, Memory
from programming.models.jobs import Job, Task
from programming.models.layouts import Layout, Sample
from programming.models.webhooks import Delivery, Webhook

__all__ = [
    "Attachment",
    "Batch",
    "BatchFile",
    "Bench",
    "Blob",
    "ChirpCatalog",
    "ConsoleCommand",
    "Delivery",
    "Image",
    "Job",
    "Kind",
    "Layout",
    "Memory",
    "Port",
    "Sample",
    "Task",
    "Webhook",
]
