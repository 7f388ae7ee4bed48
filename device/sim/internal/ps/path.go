package ps

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// instant is the time in seconds below which a piece of a motion counts as over.
const instant = 1e-9

// pathRun is where an axis is in the path table.
type pathRun struct {
	NextLine int
	Until    float64 // motion.Seconds at the end of the present line
	Enabled  bool    // in the present line
	Velocity float64 // counts/s that the line leads to
}

// demand returns the end velocity and the acceleration that cover a distance in
// the line's time, from a velocity. Any units will do that agree with each other.
// With v=const the ramp is the steepest allowed, unless even that is too flat.
func (l pathLine) demand(distance, duration, from, steepest float64) (velocity, acceleration float64) {
	extra := distance - from*duration
	spare := duration*duration - 2*math.Abs(extra)/steepest
	if l.Function&constantAcceleration != 0 || spare < 0 {
		return from + 2*extra/duration, 2 * extra / duration / duration
	}
	return from + 2*extra/(duration+math.Sqrt(spare)), math.Copysign(steepest, extra)
}

// checkPath carries out PTABPLAUS, for axes that are at rest before the first line.
// It reckons in the controller's own units: cycles and 16.16 numbers.
func checkPath(c *Controller, first int, _ request) (string, error) {
	var velocities [axisCount]float64
	for n := first; c.Path[n].Ticks != 0; n++ {
		line := c.Path[n]
		line.Errors, line.Velocity, line.Acceleration = 0, 0, 0
		for i, from := range velocities {
			a := &c.Axes[i]
			cycles, fastest, steepest := a.cyclesIn(line), float64(a.RAM["IVEL"]), float64(a.RAM["IACC"])
			if !line.enables(i) {
				velocities[i] = math.Copysign(max(0, math.Abs(from)-steepest*cycles), from)
				continue
			}
			velocity, acceleration := line.demand(float64(line.Travel[i]*fixedPointOne), cycles, from, steepest)
			velocities[i] = velocity
			velocity, acceleration = math.Trunc(velocity), math.Trunc(acceleration)
			line.Errors |= bit(math.Abs(velocity) > fastest || math.Abs(acceleration) > steepest) << i
			line.Velocity, line.Acceleration = saturated(velocity), saturated(acceleration)
		}
		c.Path[n] = line
	}
	return "", nil
}

func saturated(value float64) int64 { return int64(min(max(value, math.MinInt32), math.MaxInt32)) }

// cyclesIn divides whole tenths of a microsecond, so that a whole number of cycles comes out exactly.
func (a *axis) cyclesIn(line pathLine) float64 {
	return math.Round(line.seconds()*1e7) / math.Round(a.cycle()*1e7)
}

// startPath carries out PTABGO. Either all axes of the path start, or none.
func startPath(c *Controller, first int, _ request) (string, error) {
	var group []*axis
	for i := range c.Axes {
		a, needed := &c.Axes[i], c.Path.enablesFrom(first, i)
		if a.State == onPath || (needed && a.State != ready) {
			return "", errWrongState
		}
		if needed {
			group = append(group, a)
		}
	}
	for _, a := range group {
		a.State, a.Motion = onPath, motion{Phase: tracing, Path: pathRun{NextLine: first}}
	}
	return "", nil
}

// nextPathSegment is nextSegment for an axis on a path.
func (a *axis) nextPathSegment() (mech.Segment, bool) {
	m := &a.Motion
	left := m.Path.Until - m.Seconds
	if left < instant {
		a.enterPathLine()
		return mech.Segment{}, false
	}
	return a.Profile.AtVelocity(m.Path.Velocity, mech.Even(m.Ramp)).Until(left), true
}

// enterPathLine aims at the sum of the vectors so far, which makes up for what
// IVEL and IACC have cost in the lines before.
func (a *axis) enterPathLine() {
	m, run := &a.Motion, &a.Motion.Path
	if !a.unit.Path.enablesFrom(run.NextLine, a.index) {
		m.Phase = stopping
		return
	}
	line := a.unit.Path[run.NextLine]
	if !run.Enabled {
		m.Target = math.Round(a.Profile.Position)
	}
	*run = pathRun{NextLine: run.NextLine + 1, Until: run.Until + line.seconds(), Enabled: line.enables(a.index)}
	m.Ramp = a.acceleration("IACC")
	if !run.Enabled {
		return
	}
	m.Target += float64(line.Travel[a.index])
	velocity, acceleration := line.demand(m.Target-a.Profile.Position, line.seconds(), a.Profile.Velocity, m.Ramp)
	m.Ramp = min(m.Ramp, math.Abs(acceleration))
	if fastest := a.velocity("IVEL"); math.Abs(velocity) > mech.Tolerance { // rounding errors have no direction
		run.Velocity = min(max(velocity, -fastest), fastest)
	}
}

func (c *Controller) stopAxesIn(s state) {
	for i := range c.Axes {
		if a := &c.Axes[i]; a.State == s {
			a.stop()
		}
	}
}
