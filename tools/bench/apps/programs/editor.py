# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Opens C++ files in clangd as an editor does, and then looks symbols up in them."""

import json
import pathlib
import random
import re
import subprocess
import sys
import zlib
from typing import Any

HOVERS_A_ROUND = 10

# It would give memory back after a minute, and so leave more in a slower run.
clangd = subprocess.Popen(
    ["clangd", "--background-index=false", "--sync", "--log=error", "--malloc-trim=false"],
    stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def tell(method: str, params: object, **more: object) -> None:
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
    assert clangd.stdin
    clangd.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    clangd.stdin.flush()


def ask(method: str, params: object) -> Any:
    tell(method, params, id=1)
    assert clangd.stdout
    while True:
        length = int(clangd.stdout.readline().split()[1])
        clangd.stdout.readline()
        message = json.loads(clangd.stdout.read(length))
        if "id" in message:
            return message["result"]


def look_up(uri: str, text: str, chance: random.Random) -> list[object]:
    names = [(number, name) for number, line in enumerate(text.split("\n"))
             for name in re.finditer(r"[a-z_]{4,}", line)]
    found: list[object] = []
    for number, name in chance.choices(names, k=HOVERS_A_ROUND):
        found.append(ask("textDocument/hover", {
            "textDocument": {"uri": uri},
            "position": {"line": number, "character": name.start()}}))
    symbols = ask("workspace/symbol", {"query": name.group(), "limit": 0})
    return found + sorted(symbol["name"] for symbol in symbols)


ask("initialize", {"capabilities": {}})
files = {f"file:///{path.stem}.cc": path.read_text() for path in map(pathlib.Path, sys.argv[1:])}
for uri, text in files.items():
    tell("textDocument/didOpen",
         {"textDocument": {"uri": uri, "languageId": "cpp", "version": 1, "text": text}})

for line in sys.stdin:
    chance = random.Random(int(line))
    answers = [look_up(uri, text, chance) for uri, text in files.items()]
    print(zlib.crc32(json.dumps(answers).encode()), flush=True)
ask("shutdown", None)
tell("exit", None)
sys.exit(clangd.wait())
