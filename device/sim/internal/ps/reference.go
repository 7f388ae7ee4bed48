package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// referenceMode lists the steps of one kind of reference run.
type referenceMode struct {
	findsSwitch, findsIndex, zeroes bool

	measuresStroke bool      // visits both switches
	firstSide      mech.Side // where that visit begins
}

// referenceModes is indexed by the value of REF.
var referenceModes = [...]referenceMode{
	{findsIndex: true},
	{findsSwitch: true},
	{findsSwitch: true, findsIndex: true},
	{findsIndex: true, zeroes: true},
	{findsSwitch: true, zeroes: true},
	{findsSwitch: true, findsIndex: true, zeroes: true},
	{findsSwitch: true, zeroes: true, measuresStroke: true, firstSide: mech.Positive},
	{findsSwitch: true, zeroes: true, measuresStroke: true, firstSide: mech.Negative},
}

func (a *axis) referenceMode() referenceMode { return referenceModes[a.Motion.ReferenceMode] }

func (a *axis) startReferenceRun(number int64) error {
	if a.State != ready {
		return errWrongState
	}
	a.State, a.Referenced = referencing, false
	a.Motion = motion{Phase: approaching, ReferenceMode: number, Side: mech.Negative}
	switch mode := a.referenceMode(); {
	case !mode.findsSwitch:
		a.seekIndex()
	case mode.measuresStroke:
		a.Motion.Side = mode.firstSide
	case a.RAM["RMK"]&(maxStop|maxDec) != 0:
		a.Motion.Side = mech.Positive
	}
	return nil
}

// referencesOn reports whether the run uses the switch of that side, which
// then does not act as a limit.
func (a *axis) referencesOn(side mech.Side) bool {
	return a.State == referencing && a.referenceMode().findsSwitch && side == a.Motion.Side
}

// nextReferenceSegment is nextSegment for the phases of a reference run.
func (a *axis) nextReferenceSegment() (mech.Segment, bool) {
	m := &a.Motion
	fast, slow := a.velocity("RVELF"), a.slowReferenceVelocity()
	if a.referenceMode().measuresStroke {
		fast = math.Copysign(fast, m.Side.Direction())
	}
	onSwitch := a.activeBit(m.Side, "RMK", "RPL") != 0
	switch {
	case (m.Phase == approaching || m.Phase == returning) && onSwitch:
		m.Phase = leaving
	case m.Phase == approaching:
		return a.Profile.AtVelocity(fast, a.ramps("RDACC")), true
	case m.Phase == leaving && !onSwitch && a.Profile.Velocity*slow <= 0:
		m.Phase = returning
	case m.Phase == leaving && !onSwitch:
		a.leftReferenceSwitch()
	case m.Phase == seekingIndex && a.reachedIndex():
		a.finishReferenceRun()
	default:
		return a.Profile.AtVelocity(slow, a.ramps("RDACC")), true
	}
	return mech.Segment{}, false
}

func (a *axis) slowReferenceVelocity() float64 {
	if a.referenceMode().measuresStroke {
		return math.Copysign(a.velocity("RVELS"), -a.Motion.Side.Direction())
	}
	return a.velocity("RVELS")
}

// reachedIndex allows for a DC motor, which passes the pulse between two cycles.
func (a *axis) reachedIndex() bool {
	past := (a.Slide.Unwrapped() - a.Motion.Target) * mech.SideAhead(a.velocity("RVELS")).Direction()
	return past >= -mech.Tolerance && a.encoderSense() != 0
}

func (a *axis) leftReferenceSwitch() {
	m := &a.Motion
	a.Hysteresis = int64(math.Round(a.Slide.Hysteresis()))
	switch mode := a.referenceMode(); {
	case mode.findsIndex:
		a.seekIndex()
	case !mode.measuresStroke:
		a.finishReferenceRun()
	case !m.SecondLeg:
		m.Phase, m.Side, m.SecondLeg, m.FirstEdge = approaching, m.Side.Opposite(), true, a.Profile.Position-a.Lag
		m.FirstIncrements = a.increments()
	default:
		a.Stroke = int64(math.Round(math.Abs(a.Profile.Position - a.Lag - m.FirstEdge)))
		a.zeroScale(int64(math.Abs(a.increments() - m.FirstIncrements)))
		a.finishReferenceRun()
	}
}

func (a *axis) seekIndex() {
	a.Motion.Phase = seekingIndex
	a.Motion.Target = a.Slide.NextIndex(mech.SideAhead(a.velocity("RVELS")))
}

func (a *axis) finishReferenceRun() {
	a.holdHere()
	if a.referenceMode().zeroes {
		a.Profile.Position, a.DisplayOffset = 0, 0
	}
	a.halt(ready)
	a.Referenced = true
}
