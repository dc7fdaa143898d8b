# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Prints the orders that the programs work on, the same on every run: id, name,
# e-mail, city, time, quantity, price and a comment, with tabs between. Words
# are made up, and as skewed in frequency as a real language's.
use strict;
use warnings;

srand 1;
my @onsets = ('', qw(b c d f g h l m n p r s t v w th st ch sh pr tr gr));
my @vowels = qw(a e i o u a e i o e ou ea io);
my @codas = ('', '', '', qw(n r s t l d m nt ng st));

sub any { return $_[rand @_] }
sub skewed { my $list = shift; return $list->[@$list ** rand() - 1] }
sub word { return join '', map { any(@onsets) . any(@vowels) . any(@codas) } 0 .. shift }

my @words = map { word(rand log($_ + 1) / 3) } 1 .. 20000;
my @names = map { ucfirst word(1) } 1 .. 5000;
my @cities = map { ucfirst word(1 + rand 2) } 1 .. 500;
my $time = 1700000000;

for my $id (1 .. 100000) {
	my ($first, $last) = (skewed(\@names), skewed(\@names));
	my $comment = join ' ', map { skewed(\@words) } 0 .. 3 + rand 16;

	$time += int rand 90;
	printf "%d\t%s %s\t%s\@%s.example\t%s\t%d\t%d\t%.2f\t%s.\n", $id, $first,
		$last, lc "$first.$last", skewed(\@words), skewed(\@cities), $time,
		20 ** rand(), 1000 ** rand(), ucfirst $comment;
}
