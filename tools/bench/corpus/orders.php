<?php
// SPDX-License-Identifier: GPL-2.0 OR MIT
foreach (file($argv[1]) as $line) {
	[$id, $name, $email, $city, $time, $quantity, $price, $comment] = explode("\t", $line);
	$carts[$email][] = (object)[
		"id" => (int)$id, "total" => $quantity * $price,
		"html" => "<li><b>$name</b> of $city, " . date("r", $time) . ": $comment</li>",
	];
}
echo count($carts), "\n";
fgets(STDIN);
