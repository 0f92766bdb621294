from records.models.columns import ColumnChoice
from records.models.findings import StoredFinding
from records.models.record import Record
from records.models.revisions import Revision
from records.models.rows import withdraw
from records.models.saving import faults, save_in_bulk, save_together

__all__ = [
    "ColumnChoice",
    "Record",
    "Revision",
    "StoredFinding",
    "faults",
    "save_in_bulk",
    "save_together",
    "withdraw",
]
