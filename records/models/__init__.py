from records.models.columns import ColumnChoice
from records.models.findings import StoredFinding
from records.models.record import Record, faults, save_in_bulk, save_together, withdraw
from records.models.revisions import Revision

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
