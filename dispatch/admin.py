from django.contrib import admin
from django.http import HttpRequest

from dispatch.models import Board, Vehicle
from records.admin import Link, RecordAdmin
from records.pages import url


@admin.register(Board)
class BoardAdmin(RecordAdmin):
    when_empty = "A board appears when `fleetplug dispatch` first runs."
    fields = [("name", "console"), ("tags", "canned")]
    formfield_overrides = {}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def links(self, board: Board) -> list[Link]:
        return [Link("Status board", url("board", board=board.pk), primary=True)]


@admin.register(Vehicle)
class VehicleAdmin(RecordAdmin):
    when_empty = "A vehicle appears with its first call. Add it sooner to name its driver."
    list_display = ["number", "driver", "vehicle_type", "plate", "color", "notes", "board"]
    list_select_related = ["board"]
    search_fields = ["=number", "driver", "notes"]
    fields = [("board", "number"), ("driver", "color"), "vehicle_type", ("plate", "max_load")]
    fields += ["notes"]

    def links(self, vehicle: Vehicle) -> list[Link]:
        return [Link("Status board", url("board", board=vehicle.board_id), primary=True)]
