#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Usage: routines.py NAME. Repeats one of the array programs until it is killed.

Each is a routine of NumPy, SciPy or Pillow, of a kind that the thesis ran on a GPU. The
dense ones work on a photograph, since the toggles of random numbers would say nothing.
"""

import io
import sys
from collections.abc import Callable

import numpy as np
from PIL import Image
from scipy import ndimage, sparse
from scipy.cluster import vq
from scipy.sparse import csgraph

PHOTOGRAPH = "/usr/share/backgrounds/mate/nature/Garden.jpg"

Step = Callable[[], object]


def photograph(mode: str) -> Image.Image:
    return Image.open(PHOTOGRAPH).convert(mode).crop((512, 256, 1536, 1280))


def roads(side: int = 700) -> sparse.csr_matrix:
    """A grid that lacks one street in five. Lengths are whole numbers up to 100."""
    random = np.random.default_rng(1)
    crossings = np.arange(side * side).reshape(side, side)
    starts = np.concatenate([crossings[:, :-1].ravel(), crossings[:-1].ravel()])
    ends = np.concatenate([crossings[:, 1:].ravel(), crossings[1:].ravel()])
    kept = random.random(starts.size) < 0.8
    lengths = random.integers(1, 101, starts.size).astype(float)
    one_way = sparse.csr_matrix((lengths[kept], (starts[kept], ends[kept])), (side * side,) * 2)
    return one_way + one_way.T


def matmul() -> Step:
    matrix = np.asarray(photograph("F"))
    return lambda: np.einsum("ij,jk->ik", matrix, matrix)


def kmeans() -> Step:
    colours = np.asarray(photograph("RGB"), np.float32).reshape(-1, 3)
    centres = colours[::1 << 17].copy()
    return lambda: vq.kmeans2(colours, centres, iter=1, minit="matrix")


def scan() -> Step:
    pixels = np.asarray(photograph("I"))
    return lambda: pixels.cumsum(axis=1, dtype=np.int32)


def transpose() -> Step:
    pixels = np.asarray(photograph("I"))
    return lambda: pixels.T.copy()


def stencil() -> Step:
    heat = np.asarray(photograph("F"))
    return lambda: heat + 0.25 * ndimage.laplace(heat)


def bfs() -> Step:
    graph = roads()
    return lambda: csgraph.breadth_first_order(graph, graph.shape[0] // 2)


def sssp() -> Step:
    graph = roads()
    return lambda: csgraph.dijkstra(graph, indices=graph.shape[0] // 2)


def jpeg() -> Step:
    image = photograph("RGB")
    return lambda: image.save(io.BytesIO(), "JPEG")


def resize() -> Step:
    image = photograph("RGB")
    return lambda: image.resize((768, 768))


PROGRAMS = (matmul, kmeans, scan, transpose, stencil, bfs, sssp, jpeg, resize)


def main(name: str) -> None:
    step = {program.__name__: program for program in PROGRAMS}[name]()
    while True:
        step()


if __name__ == "__main__":
    main(sys.argv[1])
