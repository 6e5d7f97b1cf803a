"""Takes a state of format 2 or 3 apart and puts it together, as run/state/README.md describes it."""

import struct
from dataclasses import dataclass
from itertools import accumulate

from xxhash import xxh3_64_intdigest

STARTS = [b"SHOALSTATE\r\n" + struct.pack("<I", version) for version in (2, 3)]
START = STARTS[-1]
ROOT = struct.Struct("<QQQ")


@dataclass
class Section:
    name: str
    version: int
    is_cache: bool
    content: bytes


def read_sections(path):
    data = path.read_bytes()
    assert data.startswith(tuple(STARTS))
    root = data[len(START) : len(START) + ROOT.size]
    assert struct.unpack_from("<Q", data, len(START) + ROOT.size)[0] == xxh3_64_intdigest(root)
    offset, length, checksum = ROOT.unpack(root)
    assert checksum == xxh3_64_intdigest(data[offset : offset + length])
    directory, sections = Fields(data[offset : offset + length]), []
    for _ in range(directory.take("Q")):
        name = bytes(directory.list("B")).decode()
        version, is_cache, checksum = directory.take("I?Q")
        content = b"".join(data[start : start + size] for start, size in directory.list("QQ"))
        assert checksum == xxh3_64_intdigest(content)
        sections.append(Section(name, version, is_cache, content))
    return sections


def write_sections(path, sections):
    start = path.read_bytes()[: len(START)]
    first = len(START) + ROOT.size + 8
    contents, directory = b"", struct.pack("<Q", len(sections))
    for s in sections:
        directory += struct.pack("<Q", len(s.name)) + s.name.encode()
        directory += struct.pack("<I?Q", s.version, s.is_cache, xxh3_64_intdigest(s.content))
        directory += struct.pack("<QQQ", 1, first + len(contents), len(s.content))
        contents += s.content
    root = ROOT.pack(first + len(contents), len(directory), xxh3_64_intdigest(directory))
    path.write_bytes(start + root + struct.pack("<Q", xxh3_64_intdigest(root)) + contents + directory)


def fields_of(sections, name):
    return Fields(next(section.content for section in sections if section.name == name))


def signed(code):
    return (code >> 1) ^ -(code & 1)


class Fields:
    """The fields of one section, in order, by their `struct` codes."""

    def __init__(self, content):
        self.rest = content

    def take(self, codes):
        values = struct.unpack_from("<" + codes, self.rest)
        self.rest = self.rest[struct.calcsize("<" + codes) :]
        return values[0] if len(values) == 1 else values

    def list(self, codes):
        return [self.take(codes) for _ in range(self.take("Q"))]

    def varint(self):
        number, shift = 0, 0
        while (byte := self.take("B")) >= 128:
            number, shift = number | (byte - 128) << shift, shift + 7
        return number | byte << shift

    def narrow(self, count):
        width = self.take("B")
        numbers = [int.from_bytes(self.take(f"{width}s"), "little") for _ in range(count)]
        assert self.take("Q") == 0
        return numbers

    def chunk(self):
        return Fields(bytes(self.list("B")))

    def packed(self, numbers_each=1):
        """The varints of a packed list that fits in one chunk."""
        count = self.take("Q")
        chunk = self.chunk() if count else None
        return [chunk.varint() for _ in range(count * numbers_each)]

    def counts(self, numbers_each=1):
        return [number - 1 for number in self.packed(numbers_each)]

    def ids(self):
        """As text, and None for a free slot."""
        codes = [code % 2**64 for code in accumulate(map(signed, self.packed()))]
        sizes, text = iter(self.counts()), bytes(self.list("B"))
        ids = []
        for code in codes:
            if code == 2**64 - 1:
                ids.append(None)
            elif code >> 62 == 3:
                size = next(sizes)
                ids.append(text[:size].decode())
                text = text[size:]
            elif code >> 62 == 2:
                ids.append(["", "+", "-"][code >> 59 & 3] + str(code % 2**54).zfill(code >> 54 & 31))
            else:
                ids.append(str(code))
        return ids
