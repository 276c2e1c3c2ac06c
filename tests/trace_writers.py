"""One table of `time_s` and `length`, as the bytes of each format."""

import bz2
import gzip
import io
import json
import lzma
import struct
import zipfile
from functools import partial

import h5py
import numpy as np
import pandas as pd
import scipy.io


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def csv(table, **options):
    return table.to_csv(index=False, **options).encode()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def arrays(table):
    return {name: column.to_numpy() for name, column in table.items()}


def mat73(variables):
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as root:
        for name, array in variables.items():
            root[name] = array[np.newaxis]
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def frame(source=1):
    """The start of a UDP packet on Ethernet, from 10.0.0.`source`."""
    ip = struct.pack("!BBHIBBH8B", 0x45, 0, 1000, 0, 64, 17, 0, 10, 0, 0, source, 10, 0, 0, 9)
    return bytes(12) + b"\x08\0" + ip + bytes(10)


def pcap(table, order="<", ticks=10**6, sources=1):
    magic = 0xA1B2C3D4 if ticks == 10**6 else 0xA1B23C4D
    content = struct.pack(f"{order}IHHIIII", magic, 2, 4, 0, 0, 44, 1)
    for n, (time, length) in enumerate(table.itertuples(index=False)):
        stamp = divmod(round(time * ticks) + 1_700_000_000 * ticks, ticks)
        content += struct.pack(f"{order}IIII", *stamp, 44, length) + frame(1 + n % sources)
    return content


def pcap_of(link_type, packets):
    """One of these every 10 ms."""
    content = struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 999, link_type)
    for n, data in enumerate(packets):
        content += struct.pack("<IIII", n // 100, n % 100 * 10_000, len(data), len(data)) + data
    return content


def pcapng_block(order, kind, layout, *fields):
    body = struct.pack(order + layout, *fields)
    size = struct.pack(f"{order}I", len(body) + 12)
    return struct.pack(f"{order}I", kind) + size + body + size


def pcapng(table, order="<"):
    """Packets take turns on two interfaces, which count microseconds and nanoseconds."""
    block = partial(pcapng_block, order)
    content = block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1) + block(1, "HHI", 1, 0, 44)
    content += block(1, "HHIHHB3xI", 1, 0, 44, 9, 1, 9, 0)
    for n, (time, length) in enumerate(table.itertuples(index=False)):
        stamp = divmod(round(time * (10**6, 10**9)[n % 2]), 2**32)
        content += block(6, "IIIII44s", n % 2, *stamp, 44, length, frame())
    return content + block(5, "III", 0, 0, 0)


def pcapng_of(packets):
    """Each is an interface, a time in microseconds and the start of 1,000 bytes."""
    block = partial(pcapng_block, "<")
    content = block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1) + 2 * block(1, "HHI", 1, 0, 44)
    return content + b"".join(
        block(6, "IIIII44s", interface, 0, stamp, 44, 1000, data)
        for interface, stamp, data in packets
    )


def lines(records):
    return "\n".join(map(json.dumps, records)).encode()


def iperf_intervals(table):
    ends = [*table.time_s[1:], table.time_s.iloc[-1]]
    spans = zip(table.time_s, ends, table.length, strict=True)
    return [{"sum": {"start": a, "end": b, "bytes": size}} for a, b, size in spans]


WRITERS = {
    "csv": csv,
    "european": lambda t: csv(t, sep=";", decimal=",").decode().encode("utf-16"),
    "spaces": lambda t: csv(t, sep=" "),
    "xlsx": lambda t: saved(t.to_excel, index=False, engine="openpyxl"),
    "gzip": lambda t: gzip.compress(csv(t), mtime=0),
    "bzip2": lambda t: bz2.compress(csv(t)),
    "xz": lambda t: lzma.compress(csv(t), preset=0),
    "zip": lambda t: zipped({"README.md": "1", "__MACOSX/._a": "", "run/log.csv": csv(t)}),
    "jsonl": lambda t: lines(t.to_dict("records")),
    "nested jsonl": lambda t: lines({"time_s": a, "ip": {"len": b}} for a, b in t.to_numpy()),
    "json records": lambda t: json.dumps({"rows": t.to_dict("records")}, indent=1).encode(),
    "json columns": lambda t: b"// pasted\n" + json.dumps(t.to_dict("list")).encode(),
    "iperf3": lambda t: json.dumps({"start": {}, "intervals": iperf_intervals(t)}).encode(),
    "iperf3 stream": lambda t: lines(
        [{"event": "start", "data": {}}]
        + [{"event": "interval", "data": item} for item in iperf_intervals(t)]
    ),
    "pcap": pcap,
    "big-endian pcap": lambda t: pcap(t, ">", 10**9),
    "pcap.gz": lambda t: gzip.compress(pcap(t), mtime=0),
    "pcapng": pcapng,
    "big-endian pcapng": lambda t: pcapng(t, ">"),
    "npy": lambda t: saved(np.save, t.to_records(index=False)),
    "npz": lambda t: saved(np.savez_compressed, **arrays(t), seed=3),
    "mat": lambda t: saved(scipy.io.savemat, arrays(t) | {"site": "roof"}),
    "mat struct": lambda t: saved(scipy.io.savemat, {"ip": arrays(t)}, do_compression=True),
    "mat 4": lambda t: saved(scipy.io.savemat, arrays(t), format="4"),
    "mat 7.3": lambda t: mat73(arrays(t)),
    "parquet": lambda t: saved(t.set_index("time_s").to_parquet),
}


def random_table(seed, rows=60):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.integers(1, 80_000, rows)) / 1e6
    return pd.DataFrame({"time_s": times, "length": random.integers(44, 1400, rows)})


def damaged(content, random):
    """Cut short, or with some bytes overwritten, dropped or repeated."""
    start = int(random.integers(len(content)) * random.choice([1, 0.2]))
    end = start + int(random.integers(1, 9))
    middle = [random.bytes(end - start), b"", 2 * content[start:end], b"\xff" * (end - start)]
    kind = random.integers(5)
    return content[:start] if kind == 4 else content[:start] + middle[kind] + content[end:]
