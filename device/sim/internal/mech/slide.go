package mech

import "math"

// The slide's geometry in millimetres, measured from where the negative switch
// trips. The spindle pitch is 1 mm, so these are motor turns as well.
const (
	// TravelMM is the distance between the points at which the two switches trip.
	TravelMM = 100

	startMM      = 4
	overrunMM    = 2 // from a switch to its hard stop
	hysteresisMM = 0.02
	firstIndexMM = 0.5
)

// Side names an end of the slide.
type Side int

// The negative end is the one next to the motor.
const (
	Negative Side = iota
	Positive
)

// SideAhead returns the end that a motion in the signed direction leads to.
func SideAhead(direction float64) Side {
	if direction < 0 {
		return Negative
	}
	return Positive
}

// Direction returns the sign of a motion toward the side.
func (s Side) Direction() float64 { return float64(2*s - 1) }

// Opposite returns the other end.
func (s Side) Opposite() Side { return 1 - s }

// Slide is a spindle-driven carriage with a switch and a hard stop at each end.
type Slide struct {
	CountsPerMM float64
	Position    float64 // counts from the negative switch
	Actuated    [2]bool // by Side
}

// NewSlide returns a slide at its starting position.
func NewSlide(countsPerMM float64) Slide {
	return Slide{CountsPerMM: countsPerMM, Position: startMM * countsPerMM}
}

// SetResolution changes the size of a count and leaves the carriage where it is.
func (s *Slide) SetResolution(countsPerMM float64) {
	if countsPerMM != s.CountsPerMM {
		s.Position = s.Position * countsPerMM / s.CountsPerMM
		s.CountsPerMM = countsPerMM
	}
}

// Move shifts the carriage by a signed distance, at most as far as a hard stop.
func (s *Slide) Move(distance float64) {
	s.Position = min(max(s.Position+distance, s.hardStop(Negative)), s.hardStop(Positive))
	for _, side := range []Side{Negative, Positive} {
		switch depth := (s.Position - s.tripPoint(side)) * side.Direction(); {
		case depth >= -Tolerance:
			s.Actuated[side] = true
		case depth <= Tolerance-s.Hysteresis():
			s.Actuated[side] = false
		}
	}
}

// Blocked reports whether the carriage rests against the hard stop of that side.
func (s *Slide) Blocked(side Side) bool {
	return math.Abs(s.Position-s.hardStop(side)) <= Tolerance
}

// Hysteresis returns the counts between where a switch trips and where it lets go.
func (s *Slide) Hysteresis() float64 { return hysteresisMM * s.CountsPerMM }

// DistanceToEdge returns how far the carriage can go in the signed direction
// before a switch may change or it meets a hard stop; infinity if it is blocked.
func (s *Slide) DistanceToEdge(direction float64) float64 {
	return DistanceAhead(s.Position, direction,
		s.hardStop(Negative), s.tripPoint(Negative), s.tripPoint(Negative)+s.Hysteresis(),
		s.hardStop(Positive), s.tripPoint(Positive), s.tripPoint(Positive)-s.Hysteresis())
}

// NextIndex returns the position of the next index pulse toward side. A pulse
// comes once per motor turn.
func (s *Slide) NextIndex(side Side) float64 {
	turns := (s.Position+side.Direction()/2)/s.CountsPerMM - firstIndexMM
	if side == Negative {
		return (math.Floor(turns) + firstIndexMM) * s.CountsPerMM
	}
	return (math.Ceil(turns) + firstIndexMM) * s.CountsPerMM
}

// OnIndex reports whether the carriage is within half a count of an index pulse.
func (s *Slide) OnIndex() bool {
	return math.Abs(math.Remainder(s.Position-firstIndexMM*s.CountsPerMM, s.CountsPerMM)) < 0.5
}

// Plausible reports whether a slide read from a file can exist.
func (s *Slide) Plausible() bool {
	return s.CountsPerMM >= 1 &&
		s.Position >= s.hardStop(Negative)-Tolerance && s.Position <= s.hardStop(Positive)+Tolerance
}

func (s *Slide) tripPoint(side Side) float64 { return float64(side) * TravelMM * s.CountsPerMM }

func (s *Slide) hardStop(side Side) float64 {
	return s.tripPoint(side) + side.Direction()*overrunMM*s.CountsPerMM
}

// Reading is what instruments on a stage would show, whatever its controller believes.
type Reading struct {
	Position, Velocity   float64
	Powered, Moving      bool
	Amperes, PeakAmperes float64
}
