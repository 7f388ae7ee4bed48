package mx4q

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// mode is the parameter of M.
type mode int64

const (
	torqueOff mode = iota
	positionMode
	velocityMode
	flyMode
)

// registers are the values that the NOVRAM keeps, by their commands.
type registers struct {
	A, V          int64 // in 1/256 count per cycle² and per cycle
	B, J, K, L, U int64 // signed
	C, D, X       int64 // three bytes each
	F, O, Y       int64 // one byte each
}

// factoryRegisters are those of an MD4Q of the E type, whose code J holds.
var factoryRegisters = registers{A: 0x20, V: 0x1000, J: 0x10, C: 0x200220, X: 0x404010, Y: 0x60}

func (r *registers) kp() int64 { return r.C >> 16 }
func (r *registers) ki() int64 { return r.C >> 8 & 0xFF }
func (r *registers) kd() int64 { return r.C & 0xFF }

func (r *registers) stallSpeed() float64 { return float64(r.D>>8&0xFF) / 256 }

func (r *registers) integralLimit() int64 { return (r.X >> 16) * 256 }
func (r *registers) lagLimit() int64      { return (r.X >> 8 & 0xFF) * 256 }
func (r *registers) targetWindow() int64  { return r.X & 0xFF }

// check applies the rules that the manual lists under CmdErr.
func (r *registers) check() error {
	switch {
	case r.A < 1 || r.A > 0x7FFF:
		return refusal("A must be from 1 to 7FFF")
	case r.V < 0 || r.V > 0xFFFE-r.A:
		return refusal("A and V may add up to FFFE at most")
	case r.X < 0 || r.X>>16 > 0x7F || r.lagLimit() == 0 || r.targetWindow() == 0:
		return refusal("the first byte of X may be 7F at most, and the others cannot be 0")
	case r.Y < 1 || r.Y > 0x7F:
		return refusal("Y must be from 1 to 7F")
	}
	return nil
}

// unit is one controller with its motor and stage.
type unit struct {
	Address   int
	Registers registers
	Slide     mech.Slide
	Servo     servo
	Outside   outside `json:",omitzero"`
	volatile
}

// volatile is what a restart clears.
type volatile struct {
	Mode       mode
	T          int64
	Jumps      bool  // G moves by J, not to T
	Backward   bool  // the sign of V
	Errors     int64 // the flags of E that are kept, not read from an input
	Armed      bool  // the trigger at B
	Capturing  bool  // the capture input is waited for
	Captured   bool
	Referenced bool
	OnLimit    [2]bool // by mech.Side, as last sensed

	Counter float64 // P, with the fraction of a count
	Motion  motion
}

func newUnit(address int) unit {
	u := unit{Address: address, Registers: factoryRegisters, Slide: newSlide(factoryStage)}
	u.restart()
	return u
}

func (u *unit) restart() {
	u.volatile = volatile{Errors: pwDwn}
	u.Servo.Filter = filter{}
	u.senseLimits()
}

func (u *unit) powered() bool { return u.Mode != torqueOff }

// position is what P answers.
func (u *unit) position() int64 { return nearest(u.Counter) }

// lag is the position error in counts.
func (u *unit) lag() int64 { return nearest(u.Motion.Profile.Position) - u.position() }

// nearest rounds alike on both sides of zero, so that a shift of the scale changes no difference.
func nearest(counts float64) int64 { return int64(math.Floor(counts + 0.5)) }

func abs(n int64) int64 { return max(n, -n) }
