"""A folder's files, each read as a radio's image, or with the reason why it is none."""

import os
import queue
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass

from fleet.models import Customer, Radio
from programming import equipment
from programming.writing.driver import DriverError, Progress, ReadImage, Unsuitable
from records import values
from records.folders import File

_AT_ONCE = 4
_NO_IMAGES = {
    ".txt",
    ".csv",
    ".pdf",
    ".xls",
    ".xlsx",
    ".ods",
    ".doc",
    ".docx",
    ".jpg",
    ".png",
    ".md",
}
_NO_IMAGE = "It is no image of a radio that Fleetplug can take on."


@dataclass
class Found:
    path: str
    customer: str = ""
    serial: str = ""
    opened: ReadImage | None = None
    problem: str = ""


def read(files: Sequence[File], customer: str, progress: Progress) -> list[Found]:
    """With no customer, each folder is one. A file's name is its radio's serial."""
    equipment.refresh()
    idle: queue.Queue[list[equipment.Opener]] = queue.Queue()

    def one(file: File) -> Found:
        found, openers = Found(str(file.path)), idle.get()
        try:
            found.opened = _open(file, openers)
            found.customer, found.serial = _names(file, customer)
        except (DriverError, ValueError) as problem:
            found.opened, found.problem = None, str(problem)
        finally:
            idle.put(openers)
        return found

    count, every = min(_AT_ONCE, os.cpu_count() or 1, len(files) // 20 + 1), []
    with ExitStack() as running:
        for _ in range(count):
            idle.put([running.enter_context(x.file_opener()) for x in equipment.every_family()])
        pool = running.enter_context(ThreadPoolExecutor(count))
        running.callback(pool.shutdown, cancel_futures=True)
        for found in pool.map(one, files):
            every.append(found)
            progress(len(every), len(files))
    return every


def _open(file: File, openers: list[equipment.Opener]) -> ReadImage:
    if file.path.suffix.lower() in _NO_IMAGES or not (data := file.read()):
        raise Unsuitable(_NO_IMAGE)
    for opener in openers:
        if opened := opener(data, file.path.name):
            return opened
    raise Unsuitable(_NO_IMAGE)


def _names(file: File, customer: str) -> tuple[str, str]:
    """Raises ValueError."""
    if not (customer or file.path.parts[1:]):
        raise ValueError("It is in no customer's folder. Move it into one, or name the customer.")
    try:
        name = values.parse(Customer._meta.get_field("name"), customer or file.path.parts[0])
        serial = values.parse(Radio._meta.get_field("serial"), file.path.stem)
    except ValueError as problem:
        raise ValueError(f"Its name or its folder's cannot be used. {problem}") from None
    if not (name and serial):
        raise ValueError("Its name or its folder's is blank. Rename it.")
    return name, serial
