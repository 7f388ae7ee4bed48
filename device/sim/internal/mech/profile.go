// Package mech holds the mechanics that the simulated controllers share: ramps,
// a slide with switches and a DC motor. Lengths are in counts and times in seconds.
//
// A profile is a chain of segments of constant acceleration, each solved in
// closed form, so the cost of advancing does not depend on the time that passed.
package mech

import "math"

// Tolerance is the distance in counts below which two positions are the same.
// It is far above the rounding error of a float64 at the end of a 32-bit counter.
const Tolerance = 1e-4

// Ramps are the positive rates in counts/s² at which speed is gained and lost.
type Ramps struct {
	Acceleration, Deceleration float64
}

// Profile is the state of a profile generator.
type Profile struct {
	Position, Velocity float64
}

// Segment is a stretch of constant acceleration that never changes direction.
type Segment struct {
	Direction float64 // -1 or +1; 0 at rest
	Duration  float64 // infinite while the velocity is held
	Length    float64 // never negative

	startSpeed, endSpeed float64
	gain                 float64 // change of speed per second
}

// Standstill returns the segment of a profile at rest.
func Standstill() Segment { return Segment{Duration: math.Inf(1)} }

// Acceleration returns the signed counts/s² along the segment.
func (s Segment) Acceleration() float64 { return s.Direction * s.gain }

// Toward returns the next segment of a trapezoid move that ends at rest on
// target, turning back if it is too late to brake. It reports false on arrival.
func (p Profile) Toward(target, topSpeed float64, r Ramps) (Segment, bool) {
	remaining := math.Abs(target - p.Position)
	if p.Velocity == 0 && remaining <= Tolerance {
		return Segment{}, false
	}
	direction := math.Copysign(1, target-p.Position)
	speed := p.Velocity * direction
	spare := remaining - speed*speed/(2*r.Deceleration)
	switch {
	case speed < 0 || spare <= Tolerance:
		return p.AtVelocity(0, r), true
	case speed > topSpeed:
		return ramp(direction, speed, topSpeed, r.Deceleration), true
	}
	combined := r.Acceleration * r.Deceleration / (r.Acceleration + r.Deceleration)
	if peak := min(topSpeed, math.Sqrt(speed*speed+2*combined*spare)); peak > speed {
		return ramp(direction, speed, peak, r.Acceleration), true
	}
	return cruise(direction, speed, spare), true
}

// AtVelocity returns the next segment of reaching and then holding a signed velocity.
func (p Profile) AtVelocity(velocity float64, r Ramps) Segment {
	speed, wanted := math.Abs(p.Velocity), math.Abs(velocity)
	switch {
	case speed == 0 && wanted == 0:
		return Standstill()
	case p.Velocity*velocity < 0:
		return ramp(math.Copysign(1, p.Velocity), speed, 0, r.Deceleration)
	case wanted < speed:
		return ramp(math.Copysign(1, p.Velocity), speed, wanted, r.Deceleration)
	case wanted > speed:
		return ramp(math.Copysign(1, velocity), speed, wanted, r.Acceleration)
	}
	return cruise(math.Copysign(1, velocity), speed, math.Inf(1))
}

// Follow runs along s until it ends, the given seconds have passed or maxLength
// is covered. It returns the time taken and the signed distance.
func (p *Profile) Follow(s Segment, seconds, maxLength float64) (elapsed, distance float64) {
	elapsed, length, speed := s.Duration, s.Length, s.endSpeed
	if maxLength < length {
		length = maxLength
		speed = math.Sqrt(max(0, s.startSpeed*s.startSpeed+2*s.gain*length))
		elapsed = 2 * length / (s.startSpeed + speed)
	}
	if seconds < elapsed {
		elapsed = seconds
		speed = max(0, s.startSpeed+s.gain*elapsed)
		length = (s.startSpeed + speed) / 2 * elapsed
	}
	distance = s.Direction * length
	p.Position += distance
	p.Velocity = s.Direction * speed
	return elapsed, distance
}

// DistanceAhead returns how far the nearest mark lies from position in the
// given direction, or infinity. A mark at position itself has been passed.
func DistanceAhead(position, direction float64, marks ...float64) float64 {
	nearest := math.Inf(1)
	for _, mark := range marks {
		if distance := (mark - position) * direction; distance > Tolerance {
			nearest = min(nearest, distance)
		}
	}
	return nearest
}

func ramp(direction, from, to, rate float64) Segment {
	duration := math.Abs(to-from) / rate
	return Segment{
		Direction: direction, Duration: duration, Length: (from + to) / 2 * duration,
		startSpeed: from, endSpeed: to, gain: math.Copysign(rate, to-from),
	}
}

func cruise(direction, speed, length float64) Segment {
	return Segment{Direction: direction, Duration: length / speed, Length: length, startSpeed: speed, endSpeed: speed}
}
