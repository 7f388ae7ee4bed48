package mech

// Until returns the part of the segment that lies within the given seconds.
func (s Segment) Until(seconds float64) Segment {
	if seconds < s.Duration {
		s.endSpeed = max(0, s.startSpeed+s.gain*seconds)
		s.Duration, s.Length = seconds, (s.startSpeed+s.endSpeed)/2*seconds
	}
	return s
}

// Even returns ramps that gain and lose speed at the same rate.
func Even(rate float64) Ramps {
	const least = 1e-12 // a ramp's duration is divided by it
	return Ramps{Acceleration: max(rate, least), Deceleration: max(rate, least)}
}
