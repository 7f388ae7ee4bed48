package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// Mask bits by side. Each side has one input, which serves as STOP or as DEC.
var (
	stopBits = [2]int64{minStop, maxStop}
	decBits  = [2]int64{minDec, maxDec}
)

// inputBit returns the bit that stands for the input of that side under a mask.
func inputBit(side mech.Side, mask int64) int64 {
	if mask&decBits[side] != 0 {
		return decBits[side]
	}
	return stopBits[side]
}

// activeBit returns the side's bit if the input has its active level, else 0.
func (a *axis) activeBit(side mech.Side, mask, polarity string) int64 {
	b := inputBit(side, a.RAM[mask])
	if a.Slide.High(side) != (a.RAM[polarity]&b != 0) {
		return 0
	}
	return b
}

// trippedBit is activeBit for a limit switch that SMK enables.
func (a *axis) trippedBit(side mech.Side) int64 {
	return a.activeBit(side, "SMK", "SPL") & a.RAM["SMK"]
}

func (a *axis) softLimit(side mech.Side) float64 {
	if side == mech.Negative {
		return float64(a.RAM["SLMIN"])
	}
	return float64(a.RAM["SLMAX"])
}

// softOverrun returns the counts by which the axis is past a software limit
// that LMK enables, or else 0.
func (a *axis) softOverrun(side mech.Side) float64 {
	if a.RAM["LMK"]&(1<<side) == 0 {
		return 0
	}
	return max(0, (a.Profile.Position-a.softLimit(side))*side.Direction())
}

// pastSoftLimit needs a whole count, so that a move may end on the limit itself.
func (a *axis) pastSoftLimit(side mech.Side) bool {
	return a.softOverrun(side) >= 1-mech.Tolerance
}

func (a *axis) needsFreeing(side mech.Side) bool {
	return a.trippedBit(side) != 0 || a.softOverrun(side) > mech.Tolerance
}

// supervise reacts to whatever forbids going on in that direction and reports
// whether it did.
func (a *axis) supervise(direction float64) bool {
	if a.secondsToTimeout() < 1e-9 {
		a.powerOff(timedOut)
		return true
	}
	if a.stepperLagsTooFar() {
		a.powerOff(motionFault)
		return true
	}
	if direction == 0 {
		return false
	}
	side := mech.SideAhead(direction)
	tripped := a.trippedBit(side)
	if a.referencesOn(side) {
		tripped = 0
	}
	mustBrake := tripped == decBits[side] || (a.State != referencing && a.pastSoftLimit(side))
	switch {
	case tripped == stopBits[side]:
		a.powerOff(atStopSwitch)
	case a.Motor == motorClosedLoop && a.Slide.Blocked(side):
		a.powerOff(motionFault)
	case mustBrake && a.Motion.Phase != braking:
		a.Motion.Phase = braking
	default:
		return false
	}
	return true
}

// distanceToEdge returns how far the slide can go before a switch or a hard stop
// may matter. A cam that nothing waits for is left out, or every lap would cost time.
func (a *axis) distanceToEdge(direction float64) float64 {
	if a.Slide.Stage.Rotary && !a.awaitsSwitch(direction) {
		return math.Inf(1)
	}
	return a.Slide.DistanceToEdge(direction)
}

func (a *axis) awaitsSwitch(direction float64) bool {
	m, ahead := &a.Motion, mech.SideAhead(direction)
	switch m.Phase {
	case resting:
		return false
	case approaching, freeing:
		if a.Slide.Wired(m.Side) {
			return true
		}
	case leaving, returning:
		if a.Slide.Wired(m.Side) && direction*a.slowReferenceVelocity() > 0 {
			return true
		}
	}
	limits := stopBits[ahead]
	if m.Phase != braking {
		limits |= decBits[ahead]
	}
	return a.RAM["SMK"]&limits != 0 && a.Slide.Wired(ahead) && !a.referencesOn(ahead)
}

// startFreeing carries out EFREE. With both ends active there is no way out.
func (a *axis) startFreeing() error {
	negative, positive := a.needsFreeing(mech.Negative), a.needsFreeing(mech.Positive)
	if (a.State != ready && a.State != atBrakeSwitch) || (negative && positive) {
		return errWrongState
	}
	a.State, a.Motion = releasing, motion{Phase: freeing, Side: mech.Negative}
	if positive {
		a.Motion.Side = mech.Positive
	}
	return nil
}

// switchStatus is the reply to ?ESTAT.
func (a *axis) switchStatus() int64 {
	return a.activeBit(mech.Negative, "SMK", "SPL") | a.activeBit(mech.Positive, "SMK", "SPL") |
		bit(a.State == stageFault)*powerStageError
}

// softLimitStatus is the reply to ?LSTAT.
func (a *axis) softLimitStatus() int64 {
	return bit(a.pastSoftLimit(mech.Negative)) | bit(a.pastSoftLimit(mech.Positive))<<1
}

// signals is the reply to ?AXSIGNALS: the levels at the connector.
func (a *axis) signals() int64 {
	levels := bit(a.Slide.OnIndex() && a.encoderSense() != 0)<<2 | bit(a.Pins.Home)<<3 |
		bit(a.Slide.High(mech.Positive))<<4 | bit(a.Slide.High(mech.Negative))<<5
	if a.Motor != motorOpenLoop {
		quarter := register(a.Slide.Unwrapped()*a.encoderSense()) & 3
		levels |= quarter ^ quarter>>1 // channels A and B form a Gray code
	}
	return levels
}
