package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// The phases of the follow-up control, numbered as in the manual and in ?PWMSSTATE.
const (
	coarsePhase = 1 + iota
	iterationPhase
	correctionPhase
)

const (
	scaleInterval = 0.01 // seconds between two readings of the scale
	servoRest     = 0.5  // seconds that a DC motor gets to settle after a move
)

// followUpModes is indexed by PWMSMODE.
var followUpModes = [...]struct{ iterates, corrects, holds bool }{
	{},
	{iterates: true},
	{iterates: true, corrects: true, holds: true},
	{corrects: true, holds: true},
	{iterates: true, corrects: true},
	{corrects: true},
}

// followUp is how far a PWMSGO has come.
type followUp struct {
	Phase     int
	Until     float64 // motion.Seconds at the next reading
	Missed    float64 // increments off the target before the last move
	Direction float64 // of the correction; 0 within the window
	Holding   bool    // the correction has reached the window and stays active
}

func (a *axis) followsUp() bool { return a.Motion.FollowUp.Phase != 0 }

func (a *axis) inScaleWindow() bool { return max(a.scaleError(), -a.scaleError()) <= a.RAM["PWMSWIN"] }

func (a *axis) startFollowUp() error {
	count := &a.Scale.Count
	if a.State != ready || count.Stroke == 0 {
		return errWrongState
	}
	target, err := a.destination(count.Target, a.RAM["PWMSSET"])
	if err != nil {
		return err
	}
	goal, ok := a.motorGoal(int64(target))
	if !ok {
		return errRange
	}
	count.Target, count.Aimed = int64(target), true
	a.Motion = motion{FollowUp: followUp{Phase: coarsePhase}}
	a.moveTo(goal)
	return nil
}

// motorGoal converts a target on the scale by F = WMSFAKZ/WMSFAKN, the increments in a motor count.
func (a *axis) motorGoal(target int64) (goal float64, ok bool) {
	numerator, denominator := float64(a.RAM["WMSFAKZ"]), float64(a.RAM["WMSFAKN"])
	if numerator == 0 || denominator == 0 {
		return 0, false
	}
	goal = math.Round(a.Profile.Position + float64(target-a.scalePosition())*denominator/numerator)
	return goal, math.Abs(goal) <= math.MaxInt32
}

// awaitReading follows each move of the first two phases.
func (a *axis) awaitReading() {
	m := &a.Motion
	m.Phase, m.FollowUp.Until = measuring, m.Seconds+scaleInterval
	if a.Motor == motorDC {
		m.FollowUp.Until = m.Seconds + servoRest
	}
}

// nextFollowUpSegment is nextSegment between two readings of the scale.
func (a *axis) nextFollowUpSegment() (mech.Segment, bool) {
	m, f := &a.Motion, &a.Motion.FollowUp
	left := f.Until - m.Seconds
	switch {
	case f.Holding && a.Motor != motorDC && a.Profile.Velocity == 0 && a.inScaleWindow():
		return mech.Standstill(), true // only a command or an input can change that
	case left >= instant:
		return a.Profile.AtVelocity(f.Direction*a.velocity("WMSVEL"), a.usualRamps()).Until(left), true
	case m.Phase == measuring:
		a.judgeMove()
	default:
		a.correct()
	}
	return mech.Segment{}, false
}

// judgeMove iterates until the window is reached or a move brings no gain.
func (a *axis) judgeMove() {
	f, mode := &a.Motion.FollowUp, followUpModes[a.RAM["PWMSMODE"]]
	missed := math.Abs(float64(a.scaleError()))
	goal, ok := a.motorGoal(a.Scale.Count.Target)
	switch {
	case mode.iterates && ok && !a.inScaleWindow() && (f.Phase == coarsePhase || missed < f.Missed):
		f.Phase, f.Missed = iterationPhase, missed
		a.moveTo(goal)
	case mode.corrects:
		a.State, a.Motion.Phase, f.Phase = scaleVelocity, correcting, correctionPhase
	default:
		a.halt(ready)
	}
}

// correct runs toward the window at WMSVEL and brakes inside it.
func (a *axis) correct() {
	f := &a.Motion.FollowUp
	f.Until, f.Direction = a.Motion.Seconds+scaleInterval, 0
	switch {
	case !a.inScaleWindow():
		f.Direction = math.Copysign(1, -float64(a.scaleError()))
	case followUpModes[a.RAM["PWMSMODE"]].holds:
		f.Holding = true
	case a.Profile.Velocity == 0:
		a.halt(ready)
	}
}

// followUpStatus is the reply to ?PWMSSTATE.
func (a *axis) followUpStatus() int64 {
	const windowBit = 4
	phase := a.Motion.FollowUp.Phase
	arrived := a.Scale.Count.Aimed && phase != coarsePhase && phase != iterationPhase && a.inScaleWindow()
	return bit(a.followsUp())*(1|1<<phase) | bit(arrived)<<windowBit
}
