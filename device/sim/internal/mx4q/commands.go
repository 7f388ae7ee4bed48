package mx4q

import (
	"fmt"
	"math"
)

// softwareID is that of release 1.11A.
const softwareID = "010B69"

// refusal is the reason for a CmdErr.
type refusal string

func (r refusal) Error() string { return "CmdErr: " + string(r) }

// widths are the digits of each command that takes a parameter.
var widths = map[byte]int{
	'A': 4, 'B': 6, 'C': 6, 'D': 6, 'F': 4, 'I': 1, 'J': 6, 'K': 6, 'L': 6, 'M': 1, 'O': 2,
	'T': 6, 'U': 6, 'V': 4, 'X': 6, 'Y': 2, 'Z': 6, '_': 2,
}

func hex(value int64, width int) string { return fmt.Sprintf("%0*X", width, value&(1<<(4*width)-1)) }

// execute returns the digits of the answer, if the command has one.
func (u *unit) execute(r request) (string, error) {
	switch {
	case r.command == '@' && r.digits != "":
		return "", nil
	case r.command == 'G':
		return "", u.start()
	case r.command == 'H':
		return "", u.goHome()
	case r.command == 'B' && r.extension == '*':
		u.Armed, u.Capturing = true, false
		return "", nil
	}
	width, takesParameter := widths[r.command]
	if !takesParameter || r.digits == "" {
		return u.answer(r.command)
	}
	value, err := r.value(width)
	if err != nil {
		return "", err
	}
	switch r.command {
	case 'I':
		return u.input(value)
	case 'M':
		return "", u.setMode(mode(value))
	case 'Z':
		return "", u.zero(r, value)
	case '_':
		return "", u.reset(r, value)
	}
	return "", u.set(r, value)
}

func (u *unit) answer(command byte) (string, error) {
	switch command {
	case '@':
		return hex(int64(u.Address), 2), nil
	case '\\':
		return softwareID, nil
	case 'E':
		flags := u.errorFlags()
		u.Errors &^= clearedByReading
		return hex(flags, 2), nil
	case 'F':
		return hex(u.controlFlags(), 4), nil
	case 'P':
		return hex(u.position(), 6), nil
	case 'S':
		return hex(u.statusFlags(), 2), nil
	case 'T':
		return hex(u.T, 6), nil
	case 'B':
		u.Armed, u.Capturing, u.Captured = false, true, false
	}
	if register := u.Registers.named(command); register != nil {
		return hex(*register, widths[command]), nil
	}
	return "", refusal("the command is unknown or lacks its parameter")
}

// named returns nil for a command that has no register in the NOVRAM.
func (r *registers) named(command byte) *int64 {
	return map[byte]*int64{
		'A': &r.A, 'B': &r.B, 'C': &r.C, 'D': &r.D, 'F': &r.F, 'J': &r.J,
		'K': &r.K, 'L': &r.L, 'O': &r.O, 'U': &r.U, 'V': &r.V, 'X': &r.X, 'Y': &r.Y,
	}[command]
}

func (u *unit) set(r request, value int64) error {
	next := u.Registers
	register := next.named(r.command)
	switch r.command {
	case 'T':
		u.T, u.Jumps = r.signed(value), false
		return nil
	case 'B', 'J', 'K', 'L', 'U':
		value = r.signed(value)
	case 'F', 'O':
		value = r.combined(*register, value)
	}
	*register = value
	if err := next.check(); err != nil {
		return err
	}
	u.Registers = next
	switch r.command {
	case 'B':
		u.Armed, u.Capturing = true, false
	case 'D':
		u.senseLimits()
	case 'J':
		u.Jumps = true
	case 'V':
		u.Backward = u.Mode == velocityMode && r.extension == '-'
	}
	return nil
}

func (u *unit) input(channel int64) (string, error) {
	const (
		digitalInputs = 0
		dipSwitches   = 1
		armature      = 3
		optocouplers  = 0xA
	)
	var value int64
	switch {
	case channel == digitalInputs:
		value = u.pins()
	case channel == dipSwitches:
		value = int64(u.Address) | when(u.Outside.S7, commandedOutputs)
	case channel == armature:
		value = nearest(math.Abs(u.Servo.Filter.Output) / ratedOutput * 0x3F)
	case channel == optocouplers:
		value = when(u.onPreReference(), preReferenceBit)
	case channel > optocouplers:
		return "", refusal("I takes 0 to A")
	default:
		value = int64(u.Outside.Voltages[channel])
	}
	return hex(value, 2), nil
}

func (u *unit) setMode(m mode) error {
	switch {
	case m > flyMode:
		return refusal("M takes 0 to 3")
	case m == torqueOff:
		u.switchOff()
		return nil
	case u.pins()&runPin == 0:
		return refusal("the Run input is passive")
	case u.Outside.Stop && u.Registers.F&stMod1 != 0:
		return errStopInput
	case !u.powered():
		u.holdAt(u.position())
	case (m == velocityMode) != (u.Mode == velocityMode):
		u.halt()
	}
	u.Mode = m
	return nil
}

func (u *unit) switchOff() {
	u.Mode, u.Servo.Filter = torqueOff, filter{}
	u.Errors &^= posErr
	u.holdAt(u.position())
}

func (u *unit) reset(r request, code int64) error {
	const keepMemory, loseMemory = 0x7C, 0x3A
	if r.extension != '*' || code != keepMemory && code != loseMemory {
		return refusal("a reset is _*7C or _*3A")
	}
	if code == loseMemory {
		u.Registers = factoryRegisters
	}
	u.restart()
	u.Errors |= when(code == loseMemory, memLst)
	return nil
}
