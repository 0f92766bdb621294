import pytest
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from programming.images import files
from programming.images.segments import Segments, count_differing, differing_ranges, patched
from programming.models import Blob
from programming.models.images import CompressedField
from records.findings import Refused

# Around the end of the first 64 KB, where both the comparison and the file formats change gear.
starts = st.integers(0, 40) | st.integers(0xFFE0, 0x10020)
parts = st.lists(st.tuples(starts, st.binary(min_size=1, max_size=40)), max_size=5)


def cells(given):
    return {start + n: byte for start, data in given for n, byte in enumerate(data)}


@given(parts, parts)
def test_images_agree_with_a_plain_table_of_addresses(one, other):
    a, b, x, y = Segments(one).packed(), Segments(other).packed(), cells(one), cells(other)
    assert cells(Segments.of(a).parts) == x
    expected = sorted(at for at in x.keys() | y.keys() if x.get(at) != y.get(at))
    ranges = list(differing_ranges(a, b))
    assert [at for each in ranges for at in each] == expected
    assert not {each.stop for each in ranges} & {each.start for each in ranges}
    assert count_differing(a, b) == len(expected)
    assert cells(Segments.of(patched(a, b, expected)).parts) == x | y


def test_a_flat_memory_is_its_own_bytes_and_one_with_gaps_is_no_binary_file():
    assert Segments([(0, b"ab"), (2, b"c")]).packed() == b"abc"
    with pytest.raises(Refused, match="gaps"):
        files.as_binary(Segments([(0, b"a"), (2, b"c")]).packed())


def read_intel_hex(text):
    base = 0
    for line in text.decode().split():
        record = bytes.fromhex(line[1:])
        assert sum(record) % 256 == 0
        if record[3] == 4:
            base = int.from_bytes(record[4:6]) << 16
        elif record[3] == 0:
            yield base + int.from_bytes(record[1:3]), record[4:-1]


def read_s_records(text):
    for line in text.decode().split():
        record = bytes.fromhex(line[2:])
        assert sum(record) % 256 == 255
        if line[1] in "123":
            end = int(line[1]) + 2
            yield int.from_bytes(record[1:end]), record[end:-1]


@pytest.mark.parametrize("start", [0, 0xFFF0, 0xFFFFF3, 0x2FA0000])
def test_files_hold_every_address(start):
    memory = [(0, b"first"), (start + 8, bytes(range(256)) * 2)]
    image = Segments(memory).packed()
    assert cells(read_intel_hex(files.as_intel_hex(image))) == cells(memory)
    assert cells(read_s_records(files.as_s_records(image))) == cells(memory)


@pytest.mark.parametrize(
    "data", [b"\xff" * 8_000_000, CompressedField.MARK + b"by chance"], ids=len
)
def test_a_large_image_is_stored_small_and_any_comes_back_whole(db, data):
    Blob.of(data)
    assert bytes(Blob.objects.get().data) == data
    with connection.cursor() as cursor:
        cursor.execute("SELECT length(data) FROM programming_blob")
        assert cursor.fetchone()[0] < 20_000
