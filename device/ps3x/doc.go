// Package ps3x drives the OWIS PS 35 and PS 30, and knows what the values in
// files from their relatives, the PS 90 and PS 10, mean.
//
// # The protocol
//
// Commands are ASCII lines at 8N1. The digit after a name is the axis.
//
//	PVEL1=503316    sets a value
//	?PVEL1          asks for it; the reply is the bare value
//	PGO1            acts
//
// Two stored settings shape the line, and other programs rely on them, so the
// driver finds them out and adapts. COMEND picks the line end: CR, CR+LF or LF.
// TERM picks the replies: in mode 0 masks are decimal and messages are two digits;
// in modes 1 and 2 masks are bit strings and messages have a text; mode 2 also
// answers each executed command with OK.
//
// A refused line gets no reply at all. ?MSG then gives the reason, once. A command
// takes up to 40 ms, and one sent sooner can be lost without a trace, so the driver
// waits for a reply, an OK, or 40 ms.
//
// Speeds are 16.16 fixed-point counts per cycle, and ramps the same per cycle
// squared. A cycle is 256 µs on an open-loop stepper, and FST otherwise.
//
// There is no watchdog: a motion goes on when the host dies. A jog is therefore a
// short move whose target PCHANGE pushes ahead.
package ps3x
