"""One AnyTone on one port. Its flash is read and rewritten by whole erase units."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

from fleet.personality import Personality
from programming.cables.port import PortSettings
from programming.codeplugs import building, restoring
from programming.families.anytone.driver import decoding, images, pointers
from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.flash import BLANK, Flash
from programming.families.anytone.driver.link import ATTEMPTS, Ident, Link
from programming.families.anytone.driver.memory_map import DATA, IDENTITY, ROW, Identity
from programming.families.anytone.driver.models import VARIANTS
from programming.images.segments import Addresses
from programming.writing.driver import LastSeen, LineFailure, NotBegun, Progress, Unsuitable

_SWAPPED = "Another radio is on the cable now. Connect the first one again."


@contextmanager
def connect(
    model: str, line: PortSettings, say: Callable[[str], None], past: LastSeen
) -> Iterator["AnyToneDriver"]:
    link = Link(line, VARIANTS[model].index_at, say)
    try:
        yield AnyToneDriver(link, model, past)
    finally:
        link.leave()


class AnyToneDriver:
    def __init__(self, link: Link, model: str, past: LastSeen) -> None:
        self._link, self._model, self._past = link, model, past
        self._variant = VARIANTS[model]
        self._ident = Ident(**past.header["ident"]) if "ident" in past.header else None
        self._fresh: set[int] = set()  # The units that were read whole just now.
        self._written: tuple[bytes, list[int]] = (b"", [])  # Over what, and which units.
        self._built: tuple[bytes, Personality, bytes] | None = None
        self._index_differs = self._lacks_index = False
        self._cautions: list[str] = []
        self.version = "Fleetplug's AnyTone driver 1"
        self.header: dict[str, Any] = {}
        self.bytes_written = 0
        self.read_whole = False

    @property
    def remark(self) -> str:
        index = (
            "Only the index of its contacts does not read back as written, as on some radios. "
            "Check that it shows the name of a talk group that it hears."
        )
        return " ".join([index, *self._cautions] if self._lacks_index else self._cautions)

    def identify(self) -> None:
        """Each session does that as it begins."""

    def _enter(self, progress: Progress) -> bytes:
        """Returns the block that has its serial number."""
        for _ in range(ATTEMPTS):  # The ident has no checksum, so a surprise is asked for again.
            self._link.leave()
            expected, self._ident = self._ident, self._link.enter(progress)
            self.header = {"ident": self._ident._asdict()}
            if self._ident == expected or (not expected and self._is_right_model):
                break
        if not self._is_right_model:
            assert self._ident
            raise Unsuitable(
                f'The radio on the cable calls itself "{self._ident.model}", and the {self._model} '
                f'is "{self._variant.ident}". Connect the right radio, or give this one another '
                "configuration. Fleetplug writes no other AnyTone."
            )
        identity = self._identity()
        if identity[Identity.password].strip(b"\0\xff"):
            raise Unsuitable(
                "The radio has a programming password, so Fleetplug neither reads nor writes it. "
                "Remove the password with the maker's software."
            )
        self._link.find_length()
        return identity

    @property
    def _is_right_model(self) -> bool:
        return bool(self._ident and self._ident.model == self._variant.ident)

    def _identity(self) -> bytes:
        return b"".join(self._link.read(at, ROW) for at in IDENTITY[::ROW])

    def _take_in(self, flash: Flash, spans: Sequence[range], progress: Progress) -> None:
        """What the radio has there. Where that is not what `flash` has, two readings must agree."""
        length = self._link.length
        pieces = [span[at : at + length] for span in spans for at in range(0, len(span), length)]
        batch = self._link.batch
        for done, piece in enumerate(pieces):
            progress(done, len(pieces))
            if batch > 1 and not done % batch:
                coming = pieces[done : done + batch]
                self._link.read_ahead(coming, list(map(flash.read, coming)))
            readings = [known := flash.read(piece)]
            while (data := self._link.read(piece.start, len(piece))) not in readings:
                readings.append(data)
                if len(readings) > ATTEMPTS + 1:
                    raise LineFailure("No two readings of the radio agree. Check the cable.")
            if data != known or where.unit_of(piece.start) not in flash.units:
                flash.write(piece.start, data)

    def _take_in_units(self, flash: Flash, units: set[int], progress: Progress) -> None:
        self._take_in(flash, [where.span(x, DATA) for x in sorted(units - self._fresh)], progress)
        self._fresh |= units

    def _take_in_all(self, flash: Flash, progress: Progress) -> bytes:
        self._take_in_units(flash, {*where.ALWAYS, self._variant.index_at, *flash.units}, progress)
        if flash.read(where.span(where.CHANNELS.bitmap, 0x200)) != BLANK[:0x200]:  # Not erased.
            self._take_in_units(flash, flash.units_in_use(), progress)
        self.read_whole = True
        return flash.packed()

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        if self._past.mid_write:  # Until it has restarted, it may give the bytes from before.
            self._enter(progress)
        identity, flash = self._enter(progress), Flash(seen)
        if flash.identity[Identity.serial] != identity[Identity.serial]:
            flash, seen = Flash(), None
        flash.identity = identity
        if seen and not whole:
            self._take_in(flash, flash.tables(self._variant.index_at), progress)
            if not self.differences(found := flash.packed(), seen):
                return found
        return self._take_in_all(flash, progress)

    def read_units(self, found: bytes, wanted: bytes, progress: Progress) -> bytes:
        flash = Flash(found)
        if not (units := set(flash.changed_units(Flash(wanted))) - self._fresh):
            return found
        self._take_in_units(flash, units, progress)
        fuller = flash.packed()
        return self._take_in_all(flash, progress) if self.differences(fuller, found) else fuller

    def is_still_erased(self, found: bytes, held: bytes, wanted: bytes) -> bool:
        flash, old, new = Flash(found), Flash(held), Flash(wanted)
        units = flash.units.keys() & old.changed_units(new)
        rows = (where.span(at, ROW) for unit in units for at in where.span(unit, DATA)[::ROW])
        return self.serial_in(found) == self.serial_in(held) and any(
            flash.read(row) == BLANK[:ROW] not in (old.read(row), new.read(row)) for row in rows
        )

    def serial_in(self, image: bytes) -> str:
        return images.serial_in(Flash(image).identity)

    def other_firmware(self, found: bytes, stored: bytes, header: dict[str, Any]) -> str:
        was = Ident(**header["ident"]) if "ident" in header else None
        if not (was and self._ident) or was._replace(band_mode=0) == self._ident._replace(
            band_mode=0
        ):
            return ""
        return f"it is a {self._ident.model} {self._ident.version}, not a {was.model} {was.version}"

    def decode(self, image: bytes) -> Personality:
        return images.decode(image, self._model)

    def changes(self, old: bytes, new: bytes) -> list[str]:
        return images.in_words(old, new, self._model)

    def settings_in(self, image: bytes) -> dict[str, Any]:
        return images.settings_in(image)

    def build(self, image: bytes, personality: Personality) -> bytes:
        if not self._built or self._built[:2] != (image, personality):
            modes = {Identity.band_mode.read(Flash(image).identity)}
            modes |= {self._ident.band_mode} if self._ident else set()
            past = self._past
            built = images.build(
                image,
                personality,
                building.still_given(past, image, self.decode),
                band_modes=modes,
                mid_write=past.mid_write,
                tolerated=self._tolerated,
            )
            self._built = (image, personality, built)
            self._cautions = list(images.cautions(built, personality, modes))
            indexed = images.has_index(Flash(built), self._variant.index_at)
            self._lacks_index = bool(personality.contacts) and not indexed
        return self._built[2]

    @cached_property
    def _tolerated(self) -> set[int]:
        """A radio that was taken on keeps its flaws. One that got them since has them mended."""
        with suppress(Unsuitable):
            if self._past.seen and self._past.personality and not self._past.has_drifted:
                return decoding.read(Flash(self._past.seen)).flawed
        return set()

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        built = self.build(image, restoring.programming(self.decode(backup), self._past.managed))
        restoring.refuse_losses(*(decoding.read(Flash(each)) for each in (backup, built)))
        return built

    def check_radio(self, held: bytes, progress: Progress) -> None:
        flash = Flash(held)
        with suppress(LineFailure):
            if self._link.is_open and self._identity() == flash.identity:
                return  # A radio that came onto the cable since would not answer.
        is_same = self._enter(progress) == flash.identity
        self._take_in(flash, flash.tables(self._variant.index_at) if is_same else [], progress)
        if not is_same or self.differences(flash.packed(), held):
            raise LineFailure(_SWAPPED)

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None:
        old, new = Flash(held), Flash(wanted)
        units = old.changed_units(new)
        if old.identity[Identity.serial] != new.identity[Identity.serial]:
            words = (
                "That image does not have this radio's serial number. Restore it without --exact."
            )
            raise NotBegun(words, refused=True)
        if not self._fresh.issuperset(units):
            raise NotBegun("A part of its memory that would be erased has not been read.")
        # However far a write erases, each row that had or is to have something is sent.
        rows = [
            (at, row)
            for unit in units
            for at in where.span(unit, DATA)[::ROW]
            if (row := new.read(span := where.span(at, ROW))) != BLANK[:ROW]
            or old.read(span) != row
        ]
        self._written, self._link.errors = (held, units), 0
        done, refusals, batch = 0, 0, self._link.batch
        while done < len(rows):
            progress(done, len(rows))
            taken = self._link.write(sent := rows[done : done + batch])
            done, refusals = done + taken, (0 if taken else refusals) + (taken < len(sent))
            self.bytes_written += taken * ROW
            if refusals and self._identity() != old.identity:
                raise LineFailure(_SWAPPED)
            if refusals == ATTEMPTS:
                words = "The radio does not take what is sent. Check its battery and the cable."
                raise LineFailure(words)

    def read_back(self, wanted: bytes, progress: Progress) -> bytes:
        (held, units), faulty = self._written, self._link.errors
        flash, meant = Flash(held), Flash(wanted)
        if self._enter(progress) != flash.identity:
            raise LineFailure(_SWAPPED)
        flash.units |= {unit: meant.units[unit] for unit in units}
        self._fresh.clear()
        self._take_in_units(flash, set(flash.units if faulty else units), progress)
        others = (
            x for x in meant.tables(self._variant.index_at) if where.unit_of(x.start) not in units
        )
        self._take_in(flash, [] if faulty else list(others), progress)
        self.read_whole, self._index_differs, found = bool(faulty), False, flash.packed()
        wrong, index = self.differences(found, wanted).ranges, self._index
        only_there = bool(wrong) and all(x[0] in index and x[-1] in index for x in wrong)
        # A radio that gave its index before the write has to give it now.
        self._index_differs = only_there and not images.has_index(Flash(held), index.start)
        self._lacks_index = self._index_differs
        if wrong and not self._index_differs:
            return self._take_in_all(flash, progress)
        return found

    @property
    def _index(self) -> range:
        return where.span(self._variant.index_at, where.INDEX_SIZE)

    def differences(self, one: bytes, other: bytes) -> Addresses:
        ignored = [self._index] if self._index_differs else []
        if not self.bytes_written or self._is_on_a_channel(one):
            ignored += images.knobs(one, other)
        return images.differences(one, other, ignored)

    def _is_on_a_channel(self, image: bytes) -> bool:
        with suppress(Unsuitable):
            return pointers.are_in_range(flash := Flash(image), decoding.read(flash))
        return False

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, certain: bool) -> bool:
        """Each byte is as it was, as it was to be, or erased."""
        flash, old = Flash(found), Flash(held)
        if flash.identity[Identity.serial] != old.identity[Identity.serial]:
            return False
        knobs = Addresses(sorted(where.KNOBS, key=lambda each: each.start))
        for span in self.differences(found, wanted).ranges:
            now, was = flash.read(span), old.read(span)
            strays = (at for at, x, y in zip(span, now, was, strict=True) if x not in (y, 0xFF))
            if now != was and any(at not in knobs for at in strays):
                return False
        return True
