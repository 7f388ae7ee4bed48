package mx4q

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// The cost of a long gap is bounded by skipping the stretches in which a unit only goes on as it did.
const (
	calmCycles   = 8192    // computed at a constant velocity before a skip, for the loop to settle
	resumeCycles = 256     // computed after a skip, and at the end of a gap
	mostCycles   = 1 << 18 // computed in one gap; time beyond them is lost

	closeLag = 256 // counts within which a motor follows its profile
)

func (u *unit) advance(ticks int64) {
	calm, velocity := 0, u.Motion.Profile.Velocity
	for cycles := 0; ticks > 0 && cycles < mostCycles; ticks-- {
		if !u.powered() && u.Servo.Rotor.Speed == 0 {
			return
		}
		before := u.Servo.Filter
		u.tick()
		if u.Servo.Tick != 0 {
			continue
		}
		if u.atRest(before) {
			return
		}
		cycles, calm = cycles+1, calm+1
		if now := u.Motion.Profile.Velocity; now != velocity {
			calm, velocity = 0, now
		}
		if spare := ticks/ticksPerCycle - resumeCycles; calm >= calmCycles && spare > 0 && u.powered() {
			ticks -= ticksPerCycle * u.skip(spare)
			calm -= resumeCycles
		}
	}
}

// atRest reports whether nothing will change until the next command, given the filter of a tick ago.
func (u *unit) atRest(before filter) bool {
	f, lag := u.Servo.Filter, u.lag()
	return u.Motion.Phase == holding && u.wheelStep() == 0 && u.Servo.Rotor.Speed == 0 && math.Abs(f.Output) <= slideFriction &&
		f == before && f.Lags == [ticksPerCycle]int64{lag, lag, lag, lag}
}

// skip jumps over at most so many cycles, stopping short of the next event, and returns how many.
// A motor that follows the profile keeps its lag, and a stalled one its place.
func (u *unit) skip(most int64) int64 {
	m := &u.Motion
	ahead, goesOn := u.segment()
	follows := abs(u.lag()) <= closeLag && u.Slide.Faults.EncoderSense() == 1 &&
		!u.Slide.Blocked(mech.SideAhead(ahead.Direction))
	if !goesOn || u.wheelStep() != 0 || ahead.Acceleration() != 0 || !follows && u.Servo.Rotor.Speed != 0 {
		return 0
	}
	cycles := min(float64(most), ahead.Duration)
	if ahead.Direction == 0 {
		return int64(cycles)
	}
	if follows {
		cycles = min(cycles, u.distanceToEvent(ahead.Direction)/math.Abs(m.Profile.Velocity))
	}
	if cycles = math.Floor(cycles) - resumeCycles/2; cycles <= 0 {
		return 0
	}
	_, distance := m.Profile.Follow(ahead, cycles, math.Inf(1))
	if follows {
		u.moveSlide(distance)
	}
	return int64(cycles)
}

// distanceToEvent returns the counts to the next place at which the unit may react.
func (u *unit) distanceToEvent(direction float64) float64 {
	s, m := &u.Slide, &u.Motion
	distance := math.Inf(1)
	if !s.Stage.Rotary || m.Phase >= leavingPreReference {
		distance = s.DistanceToEdge(direction)
	}
	if !s.Stage.Rotary {
		low, high := u.preReferenceEdges()
		perTurn := s.Stage.PerTurn
		if s.Faults.WrongPitch {
			perTurn *= 2
		}
		distance = min(distance, mech.DistanceAhead(s.Place(), direction, low, high)/perTurn*s.CountsPerTurn)
	}
	if m.Phase == seekingIndex {
		distance = min(distance, mech.DistanceAhead(s.Unwrapped(), direction, m.Search.Index))
	}
	if u.Armed {
		distance = min(distance, mech.DistanceAhead(u.Counter, direction, float64(u.Registers.B), direction*halfScale))
	}
	return distance
}
