# SPDX-License-Identifier: GPL-2.0 OR MIT
import collections
import sys


class Order:
    def __init__(self, row: list[str]) -> None:
        self.id, self.time, self.quantity = int(row[0]), int(row[4]), int(row[5])
        self.customer = {"name": row[1], "email": row[2], "city": row[3]}
        self.price = float(row[6])
        self.words = row[7].split()


orders = [Order(line.split("\t")) for line in open(sys.argv[1])]
index = collections.defaultdict(list)
for order in orders:
    for word in order.words:
        index[word].append((order.id, order.price * order.quantity))
print(len(index), flush=True)
sys.stdin.read()
