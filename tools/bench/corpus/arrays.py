# SPDX-License-Identifier: GPL-2.0 OR MIT
import sys

import numpy as np

time, quantity, price = np.loadtxt(
    sys.argv[1], delimiter="\t", usecols=(4, 5, 6), unpack=True)
random = np.random.default_rng(1)
count = 400_000

times = time[0].astype(np.int64) + random.integers(0, 90, count).cumsum()
prices = random.choice(price, count)
quantities = random.choice(quantity, count).astype(np.int32)
by_price = prices.argsort()
columns = np.sort(random.integers(0, 50_000, (count // 20, 20), np.int32))
weights = random.normal(size=count).astype(np.float32)
signal = 3000 * np.sin(np.arange(count) / 40) + random.normal(0, 20, count)
samples = signal.astype(np.int16)
sparse = np.where(random.random(count) < 0.1, signal, 0)
print(by_price[0], flush=True)
sys.stdin.read()
