"""Queries from Python beside pandas, frozenset and Arrow, and shards beside one table."""

import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

import bitprobe

ROOT = Path(__file__).parents[1]
KEYS = 10**7
QUERIES = 2 * 10**6


def race(title: str, queries: int, contenders: dict[str, Callable[[], object]]) -> None:
    """Print the least time of rounds in which each takes its turn, and its ratio to the first."""
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(9):
        for name, run in contenders.items():
            start = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - start)
    least = {name: min(times) for name, times in seconds.items()}
    print(title)
    for name, best in least.items():
        ratio = best / next(iter(least.values()))
        print(f"  {name:<32}{1e9 * best / queries:8.1f} ns {ratio:8.3f}x")


def race_shards(keys: object, asked: object, count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        one = bitprobe.build(keys, path=f"{folder}/one.bp")
        many = bitprobe.build(keys, path=f"{folder}/many", shards=16)
        assert (one.contains(asked) == many.contains(asked)).all()
        race(
            "from files",
            count,
            {"one table": lambda: one.contains(asked), "16 shards": lambda: many.contains(asked)},
        )


def numbers() -> None:
    random = np.random.default_rng(1)
    drawn = random.integers(0, 2**64, 2 * KEYS, np.uint64)
    keys, asked = drawn[:KEYS], random.choice(drawn, QUERIES)
    table, index = bitprobe.build(keys), pd.Index(keys)
    assert (table.contains(asked) == (index.get_indexer(asked) >= 0)).all()
    race(
        "a batch, on 10^7 random 64-bit keys",
        QUERIES,
        {
            "pandas.Index.get_indexer": lambda: index.get_indexer(asked),
            "contains": lambda: table.contains(asked),
        },
    )
    frozen, objects = frozenset(keys.tolist()), asked[: QUERIES // 4].tolist()
    race(
        "`in`",
        len(objects),
        {
            "frozenset": lambda: [key in frozen for key in objects],
            "bitprobe": lambda: [key in table for key in objects],
        },
    )
    halves = np.split(drawn[random.permutation(2 * KEYS)], 2)
    with ThreadPoolExecutor(2) as pool:
        race(
            "two batches",
            2 * KEYS,
            {
                "one thread": lambda: list(map(table.contains, halves)),
                "two": lambda: list(pool.map(table.contains, halves)),
            },
        )
    race_shards(keys, asked, QUERIES)


def words() -> None:
    subprocess.run([ROOT / "datasets/get", "words"], check=True, stdout=subprocess.DEVNULL)
    members = (ROOT / "datasets/data/words.txt").read_text().splitlines()
    random = np.random.default_rng(2)
    picked = [members[i] for i in random.integers(0, len(members), QUERIES)]
    misses = random.integers(0, 2, QUERIES)
    asked = pa.array(
        [word[:-1] + "#" if miss else word for word, miss in zip(picked, misses, strict=True)]
    )
    keys = pa.array(members)
    table = bitprobe.build(keys)
    assert (table.contains(asked) == pc.is_in(asked, keys).to_numpy(zero_copy_only=False)).all()
    race(
        f"a column of Arrow, on {len(members):,} words",
        QUERIES,
        {
            "pyarrow.compute.is_in": lambda: pc.is_in(asked, keys),
            "contains": lambda: table.contains(asked),
            "build and contains": lambda: bitprobe.build(keys).contains(asked),
        },
    )
    race_shards(keys, asked, QUERIES)


if __name__ == "__main__":
    numbers()
    words()
