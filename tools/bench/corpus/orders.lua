-- SPDX-License-Identifier: GPL-2.0 OR MIT
local trie, orders = {}, {}

for line in io.lines(arg[1]) do
	local id, name, time, price = line:match("^(%d+)\t(.-)\t.-\t.-\t(%d+)\t%d+\t(.-)\t")
	local node = trie

	for letter in name:sub(1, 10):gmatch(".") do
		node[letter] = node[letter] or {}
		node = node[letter]
	end
	orders[#orders + 1] = { name = name, time = tonumber(time), price = tonumber(price) }
	node[#node + 1] = tonumber(id)
end
print(#orders)
io.flush()
io.read()
