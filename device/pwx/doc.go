// Package pwx drives the PWX indexer drives of Precision Motion Controls, alone
// or in a chain of up to eight. An axis is a drive's address, 0 to 7.
//
// # The protocol
//
// A command is an address, a name and a number, ended by a space or CR, at 9600 8N1.
//
//	0MPA 0A5 0V1 0D25600 0G    moves drive 0 to step 25600 at 1 rev/s
//	0PR                        asks for the position; the reply is *0:25600
//	0RA1                       asks for the inputs; the reply is *0:0x04 or *00x04
//
// Nothing is acknowledged and no error is reported. A drive echoes what it gets,
// unless SSA1 has told it not to, and sends DN, L+, L- and its sign-on unasked. So
// the driver searches the input for its reply and ignores the rest.
//
// In a chain each drive feeds the next, which would take a reply for commands.
// F makes the other drives deaf for the time of a query, and E undoes that. A
// program can die between the two, so E also leads every stop and every search.
//
// Speeds, ramps, the limits' mask and the motor's power cannot be asked for. The
// driver remembers them, and sends them before each G, since S, K, a limit and a
// reset each spoil some. No flag says that the motor turns, and DN has no address:
// an axis moves as long as its position changes.
//
// There is no watchdog, and a move cannot be extended. A jog is therefore a chain
// of moves of two seconds each.
package pwx
