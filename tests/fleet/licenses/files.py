"""Land mobile rows, made up after the FCC's published field positions."""

import io
import zipfile


def row(kind, key, sign, size, **fields):
    cells = [kind, str(key), "", "", sign] + [""] * (size - 5)
    for name, value in fields.items():
        cells[int(name[1:]) - 1] = str(value)
    return "|".join(cells) + "\r\n"


def license_rows(key, sign, frequencies, status="A", name="Acme Towing", expires="06/30/2036"):
    """Each frequency is its MHz and its station class."""
    listed = list(enumerate(frequencies, 1))
    return {
        "HD": row("HD", key, sign, 59, f6=status, f7="IG", f8="06/30/2026", f9=expires),
        "EN": row("EN", key, sign, 30, f6="CL", f8="A contact")
        + row("EN", key, sign, 30, f6="L", f8=name),
        "FR": "".join(
            row("FR", key, sign, 30, f7=n, f8=1, f9=kind, f11=mhz, f16="35.000", f25=2, f27=1)
            for n, (mhz, kind) in listed
        ),
        "EM": "".join(
            row("EM", key, sign, 16, f6=n, f7=1, f8=mhz, f10="11K2F3E", f13=1)
            for n, (mhz, _) in listed
        ),
    }


def zipped(*licenses):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for kind in licenses[0]:
            archive.writestr(f"{kind}.dat", "".join(x[kind] for x in licenses).encode("cp1252"))
    file.seek(0)
    return file
