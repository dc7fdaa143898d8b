-- SPDX-License-Identifier: GPL-2.0 OR MIT
CREATE TABLE orders(id INTEGER PRIMARY KEY, name TEXT, email TEXT, city TEXT,
		    time INTEGER, quantity INTEGER, price REAL, comment TEXT);
.mode tabs
.import records.tsv orders
CREATE INDEX by_email ON orders(email);
CREATE INDEX by_city ON orders(city, time);
CREATE INDEX by_price ON orders(price);
SELECT * FROM orders;
