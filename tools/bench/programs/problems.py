#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Usage: problems.py DIR. Writes the seeded problems that the study's solvers work on."""

import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random


def min_cost_flow(random: Random, nodes: int = 30_000, arcs: int = 240_000) -> Iterator[str]:
    """In DIMACS's format. A dear ring through all the nodes keeps it feasible."""
    terminals, supply = 150, 1000
    yield f"p min {nodes} {arcs}"
    for source in range(1, terminals + 1):
        yield f"n {source} {supply}"
    for sink in range(nodes, nodes - terminals, -1):
        yield f"n {sink} {-supply}"
    for node in range(1, nodes + 1):
        yield f"a {node} {node % nodes + 1} 0 {terminals * supply} 10000"
    for _ in range(arcs - nodes):
        tail = random.randrange(nodes)
        head = (tail + random.randint(1, nodes - 1)) % nodes
        yield f"a {tail + 1} {head + 1} 0 {random.randint(1, 1000)} {random.randint(1, 10_000)}"


def set_cover(random: Random, items: int = 12_000, sets: int = 40_000) -> Iterator[str]:
    """As a linear program in fixed-width MPS. Every item is in some set."""

    def entry(column: str, row: str, value: int) -> str:
        return f"    {column:8}  {row:8}  {value:12}"

    yield from ("NAME          COVER", "ROWS", " N  COST")
    yield from (f" G  R{item}" for item in range(items))
    yield "COLUMNS"
    for number in range(sets):
        yield entry(f"C{number}", "COST", random.randint(1, 100))
        members = {number % items, *(random.randrange(items) for _ in range(5))}
        yield from (entry(f"C{number}", f"R{item}", 1) for item in sorted(members))
    yield "RHS"
    yield from (entry("B", f"R{item}", 1) for item in range(items))
    yield "ENDATA"


def mesh(random: Random, nodes: int = 100_000) -> Iterator[str]:
    """In METIS's format. Three edges in four are short, and the rest go anywhere."""
    neighbours: list[set[int]] = [set() for _ in range(nodes)]
    for node in range(nodes):
        for _ in range(4):
            if random.randrange(4):
                other = (node + random.randint(1, 2000)) % nodes
            else:
                other = random.randrange(nodes)
            if other != node:
                neighbours[node].add(other + 1)
                neighbours[other].add(node + 1)
    yield f"{nodes} {sum(len(row) for row in neighbours) // 2}"
    yield from (" ".join(map(str, sorted(row))) for row in neighbours)


def three_sat(random: Random, variables: int = 30_000) -> Iterator[str]:
    """In DIMACS's format, with about as many clauses as make such formulas hardest."""
    clauses = variables * 42 // 10
    yield f"p cnf {variables} {clauses}"
    for _ in range(clauses):
        chosen = random.sample(range(1, variables + 1), 3)
        yield " ".join(str(random.choice((number, -number))) for number in chosen) + " 0"


def main(folder: Path) -> None:
    random = Random(1)
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in (("flow.min", min_cost_flow(random)), ("cover.mps", set_cover(random)),
                        ("mesh.graph", mesh(random)), ("formula.cnf", three_sat(random))):
        (folder / name).write_text("".join(f"{line}\n" for line in lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
