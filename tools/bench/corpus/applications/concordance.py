# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Keeps a folder of text, its paragraphs, and where each word occurs."""

import collections
import pathlib
import re
import sys

paragraphs: list[dict[str, object]] = []
places: dict[str, list[int]] = collections.defaultdict(list)
pairs: collections.Counter[tuple[str, str]] = collections.Counter()

for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.txt")):
    for text in path.read_text(encoding="utf-8").split("\n\n"):
        words = re.findall(r"\w+", text.lower())
        for word in set(words):
            places[word].append(len(paragraphs))
        pairs.update(zip(words, words[1:]))
        paragraphs.append({"file": path.name, "text": text, "words": len(words)})
sys.stdin.readline()
