package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// mostSlices is the number of steps in which the acceleration of an S-curve rises or falls.
const mostSlices = 32

// curve is the plan of an S-curve move. Times are in seconds.
type curve struct {
	Start              float64 // motion.Seconds
	Jerk               float64 // counts/s³, with the sign of the move
	Rise, Hold, Cruise float64 // segments I, II and IV of the manual's figure
}

// planCurve leaves out the cruise, and then the hold, if the way is too short for them.
func planCurve(distance, speed, acceleration, jerk float64) curve {
	way, fullRise := math.Abs(distance), acceleration/jerk
	reachable := math.Cbrt(way * way * jerk / 4)
	if gain := acceleration * fullRise; reachable > gain {
		reachable = (math.Sqrt(gain*gain+4*acceleration*way) - gain) / 2
	}
	speed = min(speed, reachable)
	rise := min(fullRise, math.Sqrt(speed/jerk))
	hold := max(0, speed/(jerk*rise)-rise)
	return curve{Jerk: math.Copysign(jerk, distance), Rise: rise, Hold: hold, Cruise: max(0, way/speed-2*rise-hold)}
}

// slice returns when the stretch of constant acceleration that goes on at a time
// ends, and the velocity then. It reports false once the move is over.
func (c curve) slice(now, cycle float64) (end, velocity float64, ok bool) {
	start, acceleration := c.Start, 0.0
	for _, segment := range [...]struct{ seconds, jerk float64 }{
		{c.Rise, c.Jerk}, {c.Hold, 0}, {c.Rise, -c.Jerk}, {c.Cruise, 0}, {c.Rise, -c.Jerk}, {c.Hold, 0}, {c.Rise, c.Jerk},
	} {
		t, past := segment.seconds, now+instant-start
		if ok = past < t; ok && segment.jerk != 0 {
			step := t / min(mostSlices, math.Ceil(t/cycle))
			t = min(t, step*(math.Floor(past/step)+1))
		}
		start += t
		velocity += (acceleration + segment.jerk*t/2) * t
		acceleration += segment.jerk * t
		if ok {
			break
		}
	}
	// Rounding must not turn the last slice round.
	return start, math.Copysign(velocity, c.Jerk), ok
}

// moveTo begins a move from rest, in the profile that PMOD selects.
func (a *axis) moveTo(target float64) {
	m := &a.Motion
	m.Phase, m.Target, m.Curve = positioning, target, curve{}
	if distance := target - a.Profile.Position; a.RAM["PMOD"] == 1 && distance != 0 {
		m.Phase, m.Curve = curving, planCurve(distance, a.velocity("PVEL"), a.acceleration("ACC"), a.jerk())
		m.Curve.Start = m.Seconds
	}
	a.showProfile()
}

// showProfile sets the state of a point-to-point move.
func (a *axis) showProfile() {
	letters := [...]state{trapezoid, sCurve}
	if a.followsUp() {
		letters = [...]state{scaleTrapezoid, scaleSCurve}
	}
	a.State = letters[a.RAM["PMOD"]]
}

func (a *axis) onSCurve() bool { return a.State == sCurve || a.State == scaleSCurve }

// nextCurveSegment is nextSegment for an S-curve, which may be left for a trapezoid on the way.
func (a *axis) nextCurveSegment() (mech.Segment, bool) {
	m := &a.Motion
	if a.RAM["PMOD"] == 0 {
		a.moveTo(m.Target)
		return mech.Segment{}, false
	}
	end, velocity, ok := m.Curve.slice(m.Seconds, a.cycle())
	if !ok {
		a.profileMoved(m.Target - a.Profile.Position) // rounding errors only
		a.Profile = mech.Profile{Position: m.Target}
		a.arrive()
		return mech.Segment{}, false
	}
	left := end - m.Seconds
	return a.Profile.AtVelocity(velocity, mech.Even(math.Abs(velocity-a.Profile.Velocity)/left)).Until(left), true
}
