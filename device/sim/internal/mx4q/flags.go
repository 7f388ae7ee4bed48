package mx4q

import "math"

// The flags of E. DrvErr never arises.
const (
	cmdErr = 1 << 0
	posErr = 1 << 1
	tarErr = 1 << 2
	limErr = 1 << 3
	pwDwn  = 1 << 4
	memLst = 1 << 5
	emStop = 1 << 7

	clearedByReading = cmdErr | tarErr | pwDwn | memLst
)

// The flags of S.
const (
	target = 1 << 2
	capVal = 1 << 5
	brPass = 1 << 6
	drvOff = 1 << 7
)

// The flags of F.
const (
	stMod0 = 1 << 0
	stMod1 = 1 << 1
	swLiEn = 1 << 2
	fixPos = 1 << 3
	negBlk = 1 << 4
	posBlk = 1 << 5
	aXeq   = 1 << 7
	jmpMod = 1 << 8
	velMod = 1 << 9
	flyMod = 1 << 10
)

// layout places the flags whose bits only the manual's lost diagrams gave.
type layout struct {
	refAlt, errFlg              int64 // of S
	kvSgn, atRef, dirBuf, vZero int64 // of F
}

// layouts both fit the manual's text. Even addresses have the first and odd ones
// the second, so that a program which relies on a guess fails on one of them.
var layouts = [2]layout{
	{refAlt: 1 << 4, errFlg: 1 << 0, kvSgn: 1 << 15, atRef: 1 << 14, dirBuf: 1 << 13, vZero: 1 << 12},
	{refAlt: 1 << 3, errFlg: 1 << 1, kvSgn: 1 << 14, atRef: 1 << 13, dirBuf: 1 << 12, vZero: 1 << 11},
}

func when(set bool, flag int64) int64 {
	if set {
		return flag
	}
	return 0
}

func (u *unit) errorFlags() int64 {
	return u.Errors | when(u.onAnyLimit(), limErr) | when(u.Outside.Stop, emStop)
}

// showsTarget counts the place of an external stop as a target, by section 3.5.
func (u *unit) showsTarget() bool {
	return u.onTarget() || u.Outside.Stop || u.Motion.Stopped && !u.moving() && u.inWindow()
}

func (u *unit) statusFlags() int64 {
	l := layouts[u.Address%2]
	return when(!u.powered(), drvOff) | when(!u.Armed, brPass) | when(!u.Referenced, l.refAlt) |
		when(u.Captured, capVal) | when(u.showsTarget(), target) | when(u.errorFlags() != 0, l.errFlg)
}

func (u *unit) controlFlags() int64 {
	l, r := layouts[u.Address%2], &u.Registers
	commanded := u.Motion.Profile.Velocity
	measured := u.motorVelocity() * u.Slide.Faults.EncoderSense()
	backward := commanded < 0
	if u.Mode == velocityMode {
		backward = u.Backward
	}
	return r.F | when(u.Jumps, jmpMod) | when(u.Mode == velocityMode, velMod) | when(u.Mode == flyMode, flyMod) |
		when(r.K < 0, l.kvSgn) | when(backward, l.dirBuf) |
		when(u.Referenced && u.onTarget() && u.Motion.Goal == 0, l.atRef) |
		when(math.Abs(measured) < r.stallSpeed() && math.Abs(commanded) > r.stallSpeed(), l.vZero)
}
