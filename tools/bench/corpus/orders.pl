# SPDX-License-Identifier: GPL-2.0 OR MIT
use strict;
use warnings;

my (%by_city, %pairs);
while (<>) {
	my ($id, $name, $email, $city, $time, $quantity, $price, $comment) = split /\t/;
	my @words = split ' ', $comment;

	push @{$by_city{$city}}, { id => $id, email => $email, total => $quantity * $price };
	$pairs{"$words[$_ - 1] $words[$_]"}++ for 1 .. 3;
}
$| = 1;
print scalar(keys %pairs), "\n";
<STDIN>;
