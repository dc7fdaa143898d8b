# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Indexes a folder of text, and then ranks its paragraphs for queries."""

import collections
import math
import pathlib
import random
import re
import sys
import zlib

QUERIES_A_ROUND = 60


class Paragraph:
    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, text
        self.words = collections.Counter(re.findall(r"\w+", text.lower()))


paragraphs: list[Paragraph] = []
places: dict[str, list[Paragraph]] = collections.defaultdict(list)


def best_paragraph(query: list[str]) -> Paragraph:
    def score(paragraph: Paragraph) -> float:
        return sum(paragraph.words[word] * math.log(len(paragraphs) / len(places[word]))
                   for word in query)

    rarest = min(query, key=lambda word: len(places[word]))
    return max(places[rarest], key=score)


for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.txt"))[::int(sys.argv[2])]:
    for text in path.read_text(encoding="utf-8").split("\n\n"):
        paragraph = Paragraph(path.name, text)
        for word in paragraph.words:
            places[word].append(paragraph)
        if paragraph.words:
            paragraphs.append(paragraph)

for line in sys.stdin:
    chance = random.Random(int(line))
    checksum = 0
    for _ in range(QUERIES_A_ROUND):
        words = list(chance.choice(paragraphs).words)
        if len(words) >= 4:
            best = best_paragraph(chance.sample(words, 4))
            checksum = zlib.crc32((best.file + best.text).encode(), checksum)
    print(checksum, flush=True)
