# SPDX-License-Identifier: MIT
# Draws two rows with IO::LCDproc on the server at PORT. At the end of its input it prints the replies.
use strict;
use warnings;
use IO::LCDproc;

my $client = IO::LCDproc::Client->new(name => "perl", host => "127.0.0.1", port => $ARGV[0]);
my $screen = IO::LCDproc::Screen->new(name => "screen");
my $title  = IO::LCDproc::Widget->new(name => "title", type => "title");
my $row    = IO::LCDproc::Widget->new(name => "row", align => "center", xPos => 1, yPos => 2);
$client->add($screen);
$screen->add($title, $row);
$client->connect();
$client->initialize();
$title->set(data => "From Perl");
$row->set(data => "Bj\xf6rk");

1 while <STDIN>;
while (my $reply = $client->answer()) { print $reply }
