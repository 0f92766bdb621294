"""Taking on a radio that someone else programmed: its channels become the customer's records."""

from dataclasses import dataclass

from django.utils import timezone

from fleet import catalog
from fleet.models import (
    Configuration,
    Customer,
    Life,
    Radio,
)
from programming import equipment, held_settings
from programming.equipment import family_of
from programming.models import Job, Port, Task
from programming.moving_in import as_found
from programming.running import jobs
from programming.running.states import Action
from programming.writing.driver import DriverError, ReadImage, Unsuitable
from records.changes import change
from records.files import within_limit
from records.findings import Refused, counted, error, refuse_errors


@dataclass
class Adopted:
    configuration: Configuration
    radio: Radio | None
    words: str
    notes: list[str]  # On the channels that get no record, and stay as they are.


def from_file(
    customer: Customer, file: bytes, file_name: str, name: str = "", serial: str = ""
) -> Adopted:
    equipment.refresh()
    try:
        opened = _open(within_limit(file, file_name), file_name)
    except DriverError as failure:
        raise Refused(error("unreadable", file_name, str(failure), "file")) from None
    return adopt(customer, opened, name, serial)


def _open(file: bytes, name: str) -> ReadImage:
    for family in equipment.every_family():
        if opened := family.open_file(file, name):
            return opened
    raise Unsuitable("It is no image of a radio that Fleetplug can take on.")


def from_port(
    customer: Customer,
    model: str,
    port: Port,
    name: str,
    serial: str,
    holder: str = "",
    by: str = "",
    reference: str = "",
) -> Job:
    known = catalog.find(model)
    if not (known and family_of(known).can_be_taken_on):
        message = "Fleetplug cannot take this model on. Choose one from the catalog that it reads."
        raise Refused(error("unknown-model", f'Model "{model}"', message, "model"))
    _check_new(serial)
    refuse_errors(Radio(serial=serial, state=Life.SPARE).own_faults() if serial else ())
    options = {"customer": customer.pk, "model": known.name, "name": name, "serial": serial}
    task = Task(port=port, options=options, holder=holder)
    with change():
        for each in (port, customer):
            each.reread()
        return jobs.start(
            Action.ADOPT,
            [task],
            title=f"Take on {serial or known.name}",
            created_by=by,
            reference=jobs.reference_in(reference),
            visit=timezone.localdate(),
        )


def _check_new(serial: str) -> None:
    if serial and (radio := Radio.objects.by_serial(serial)):
        where = radio.configuration or "the records"
        message = f"It is already in {where}. Check the serial, or leave it out."
        raise Refused(error("duplicate", radio, message, "serial"))


def adopt(
    customer: Customer, opened: ReadImage, name: str, serial: str, task: Task | None = None
) -> Adopted:
    with change() as current:
        current.as_found = True
        _check_new(serial)
        customer = customer.reread()
        before = customer.channels.count()
        known = {} if name else {x.digest: x for x in customer.configurations.all()}
        configuration, held, notes = as_found.configuration_for(
            customer, opened.personality, known, name
        )
        made = customer.channels.count() - before
        radio = Radio(configuration=configuration, serial=serial) if serial else None
        if radio:
            as_found.add_radio(radio, opened, held, notes, task)
    if opened.settings:
        held_settings.keep(configuration.model, radio, opened.settings)
    size = counted(configuration.modes.count(), "channel")
    words = f'It holds "{configuration.name}": {size}. '
    words += f"That made {counted(made, 'new channel')}." if made else "All were on record already."
    return Adopted(configuration, radio, words, notes)
