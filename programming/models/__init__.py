from programming.models.benches import Bench, Port
from programming.models.images import Blob, Image, Kind, Memory, SentPersonality
from programming.models.jobs import Job, Task

__all__ = ["Bench", "Blob", "Image", "Job", "Kind", "Memory", "Port", "SentPersonality", "Task"]
