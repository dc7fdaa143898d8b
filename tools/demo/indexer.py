#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Indexes Python's own library, as an editor would: a heap for swap to hold.

Usage: indexer.py MIB

Keeps each file's text, lines and syntax tree, and where each word occurs, until
it has MIB mebibytes in RAM and swap together. It then prints "holding N". After a
line of input it reads everything back, and prints "right" if all is as it noted.
"""

import ast
import gc
import itertools
import pathlib
import re
import sys
import warnings

WORD = re.compile(r"[A-Za-z_]\w+")


class Document:
    def __init__(self, path: pathlib.Path) -> None:
        self.name = str(path)
        self.text = path.read_text(encoding="utf-8")
        self.lines = self.text.splitlines()
        self.tree = ast.parse(self.text)
        self.places: dict[str, list[int]] = {}
        for number, line in enumerate(self.lines):
            for word in WORD.findall(line):
                self.places.setdefault(word, []).append(number)

    def checksum(self) -> int:
        """Reads every part afresh: a string would remember its own hash."""
        return hash((self.text.encode(), "".join(self.lines), repr(self.places),
                     compile(self.tree, self.name, "exec")))


def library_files() -> list[pathlib.Path]:
    """Leaves out add-ons and tests, some of which are not meant to parse."""
    library = pathlib.Path(ast.__file__).parent
    return sorted(path for path in library.rglob("*.py") if not
                  {"test", "tests", "site-packages"} & set(path.relative_to(library).parts))


def mebibytes_held() -> int:
    with open("/proc/self/status", encoding="ascii") as status:
        fields = dict(line.split(":", 1) for line in status)
    return sum(int(fields[name].split()[0])
               for name in ("RssAnon", "VmSwap")) // 1024


def main() -> int:
    # The collector would walk the whole heap, again and again, to free nothing.
    gc.disable()
    warnings.simplefilter("ignore")
    paths = itertools.cycle(library_files())
    documents: list[Document] = []
    noted: list[int] = []
    while (held := mebibytes_held()) < int(sys.argv[1]):
        documents.append(Document(next(paths)))
        noted.append(documents[-1].checksum())
    print("holding", held, flush=True)

    sys.stdin.readline()
    # Closing each document as it is checked frees memory for the ones before.
    while documents:
        if documents.pop().checksum() != noted.pop():
            print("wrong")
            return 1
    print("right")
    return 0


if __name__ == "__main__":
    sys.exit(main())
