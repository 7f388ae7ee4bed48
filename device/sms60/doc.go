// Package sms60 drives the OWIS SMS 60, a controller for up to six stepper motors, over RS-232.
//
// # The protocol
//
// Commands are ASCII lines of at most 31 characters, ended by CR. The digit after a name is the axis.
//
//	VEL1=237    sets a value
//	?VEL1       asks for it; the reply is the bare value
//	GO1         acts
//
// Nothing is acknowledged, and a refused line gets no reply. So the driver gives each
// command its 70 ms, and then asks ?ST, whose CMD_ERR tells of a refusal.
//
// TERM picks numbers or text for ?ST, ?SW, ?REF and ?STP. Other programs rely on it,
// so the driver understands both and leaves it alone.
//
// While any axis is in a GO, EFREE or REF, or the joystick is on, the whole controller
// takes only the few commands of the manual's section 3.2. ?ST is always among them, and
// tells all those states but EFREE, which shows only in ?SWn. Every line passes that
// table before it is sent. STPn is the one stop that every state takes.
//
// Reading ?ST clears LIMIT and CMD_ERR, and ?REF and ?STP clear themselves. All replies
// go through one reader, which keeps them for whoever asks later.
//
// A count is 1/25 of a full step, and a speed of 1 is 42.1875 counts a second. The unit of
// ACC is not published. The current is set by switches, and MOFF cannot be read back.
//
// A plain GO repeats the last relative move of every axis, so only GOn is ever sent.
//
// There is no watchdog, and a running move cannot be given a new target. A jog is
// therefore a chain of moves of two seconds.
package sms60
