// SPDX-License-Identifier: GPL-2.0 OR MIT
const text = require("fs").readFileSync(process.argv[2], "utf8");
const orders = text.trim().split("\n").map((line) => {
	const [id, name, email, city, time, quantity, price, comment] = line.split("\t");

	return {
		id: +id, customer: { name, email, city }, time: new Date(time * 1000),
		quantity: +quantity, price: +price, words: comment.split(" "),
	};
});
const byCustomer = new Map();

for (const order of orders) {
	if (!byCustomer.has(order.customer.email))
		byCustomer.set(order.customer.email, []);
	byCustomer.get(order.customer.email).push(order);
}
console.log(byCustomer.size);
process.stdin.on("data", () => console.log(byCustomer, orders));
