"""Licenses, from a fleet file."""

from fleet.fleetfile import shapes
from fleet.fleetfile.entry import Entry
from fleet.fleetfile.loader import Loader
from fleet.licenses.importing import set_frequencies
from fleet.models import Customer, License, LicensedFrequency
from fleet.models.licenses import call_sign
from records.findings import Refused, refuse_errors

Known = dict[str, License | None]  # By call sign. None marks one that has a fault.


def read_licenses(loader: Loader, top: Entry) -> Known:
    known: Known = {each.call_sign: each for each in License.objects.all()}
    seen = set()
    with loader.attempt():
        for entry in top.children("licenses", shapes.LICENSE):
            with loader.attempt():
                if (sign := call_sign(entry.text("call_sign"))) in seen and sign:
                    message = "This call sign is already in the file. Merge the two."
                    raise Refused(entry.fault("duplicate", "call_sign", message))
                seen.add(sign)
                held, known[sign] = known.get(sign) or License(), None
                _read(loader, entry, held)
                known[sign] = held
    return known


def _read(loader: Loader, entry: Entry, held: License) -> None:
    entry.fill(held)
    held.call_sign = call_sign(held.call_sign)
    was_whole, rows = held.pk and not held.edited, []
    loader.save((entry, held))
    for child in entry.children("frequencies", shapes.LICENSED_FREQUENCY):
        child.fill(row := LicensedFrequency(license=held))
        row.emissions = " ".join(child.words("emissions"))
        refuse_errors(child.fault(x.rule, x.field, x.message) for x in row.own_faults())
        rows.append({k: v for k, v in row.columns().items() if k not in ("id", "license_id")})
    if set_frequencies(held, rows) and was_whole:
        loader.report.changed["license"] += 1


def link(loader: Loader, entry: Entry, customer: Customer, known: Known) -> None:
    """A file that does not name a customer's licenses leaves them, so that no check goes off."""
    if "licenses" in entry.items:
        signs = map(call_sign, entry.words("licenses"))
        wanted = {entry.lookup("licenses", each, known, "license") for each in signs}
        if wanted != set(customer.licenses.all()):
            if customer.subject not in loader.made:
                loader.report.changed["customer's license"] += 1
            customer.licenses.set(wanted)
