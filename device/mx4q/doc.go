// Package mx4q drives the MA4Q and MD4Q servo controllers of Hardmeier Control, alone
// or up to eight on one RS-485 line. An axis is a unit's address, 0 to 7.
//
// # The protocol
//
// A telegram is STX, a command, ETX and a checksum, at 9600 8N1. The checksum is the
// XOR of all after STX, with bit 7 set. A command is one letter, perhaps a sign, and
// hex digits. Most letters ask for their register when they stand alone.
//
//	@5                 lets unit 5 listen, and silences the others
//	M1, T-1000, G      torque on, and a move to -4096 counts
//	P                  asks for the position; the reply is ACK and the telegram PFFF000
//
// ACK or NAK says only whether the telegram arrived. Register E tells whether it ran,
// and reading E clears four of its flags, so the driver keeps those that it did not cause.
// Unit 0 starts to listen whenever it restarts, so every request begins with @.
//
// A telegram whose ACK is lost is sent again. That is harmless since targets are absolute:
// G after J would jump twice. Z, a jump and a raw command are repeated only after a NAK.
// Asking for B disarms the trigger, so only the functions that say so do it, and a stop whose
// trigger would start a motion.
//
// Time counts in cycles of 1024 µs. V is in 1/256 count a cycle, and A in 1/256 count a
// cycle². Their sum must stay within FFFE, and with V below A nothing moves. A reference
// run overwrites both, and a stop along the ramp is V0 and G, so both are put back.
//
// No flag says that the motor turns, and nothing in the unit removes the torque from one
// that runs away: the driver watches each motion, and sends M0. There is no watchdog
// either, so a jog is a short move whose target is pushed ahead.
package mx4q
