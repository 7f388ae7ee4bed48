package mech

import "math"

const (
	fullCircle = 360 // degrees
	firstIndex = 0.5 // motor turns from the negative switch to an index pulse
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

// Slide is the moving part of a stage: a carriage between two hard stops, or a
// table that turns without end.
type Slide struct {
	Stage  Stage
	Faults Faults

	CountsPerTurn float64 // of the motor
	Position      float64 // counts from the negative switch, less the Laps
	Laps          float64 // whole turns of a table, kept apart so that Position stays precise
	Actuated      [2]bool // by Side, whether or not a switch is fitted there

	crashed bool
}

// NewSlide returns the slide of a checked stage at its starting position.
func NewSlide(stage Stage, countsPerTurn float64) Slide {
	s := Slide{Stage: stage, CountsPerTurn: countsPerTurn}
	s.Position = s.counts(stage.Start)
	s.Move(0)
	return s
}

// SetResolution changes the size of a count and leaves the carriage where it is.
func (s *Slide) SetResolution(countsPerTurn float64) {
	if countsPerTurn != s.CountsPerTurn {
		s.Position = s.Position * countsPerTurn / s.CountsPerTurn
		s.CountsPerTurn = countsPerTurn
	}
}

// SetFaults leaves the carriage where it is, even if the pitch changes.
func (s *Slide) SetFaults(f Faults) {
	before := s.perTurn()
	s.Faults = f
	s.Position *= before / s.perTurn()
}

// Move shifts the carriage by a signed distance, at most as far as a hard stop.
// It returns the distance covered.
func (s *Slide) Move(distance float64) float64 {
	if s.Stage.Rotary {
		s.turn(distance)
		return distance
	}
	wanted := s.Position + distance
	s.Position = min(max(wanted, s.hardStop(Negative)), s.hardStop(Positive))
	for _, side := range [...]Side{Negative, Positive} {
		s.press(side, (s.Position-s.tripPoint(side))*side.Direction(), distance*side.Direction())
		s.crashed = s.crashed || s.Blocked(side)
	}
	return distance - (wanted - s.Position)
}

func (s *Slide) turn(distance float64) {
	lap, halfCam := s.counts(fullCircle), s.counts(s.Stage.cam())/2
	wanted := s.Position + distance
	s.Position = math.Remainder(wanted, lap)
	s.Laps += math.Round((wanted - s.Position) / lap)
	offCentre := s.Position + halfCam
	s.press(Negative, halfCam-math.Abs(offCentre), -distance*math.Copysign(1, offCentre))
}

// press updates a switch after a move that went inward by so many counts and
// ended at a depth past the trip point. Within the hysteresis, what counts is
// where the move came from.
func (s *Slide) press(side Side, depth, inward float64) {
	for _, d := range [...]float64{depth - inward, depth} {
		switch {
		case d >= -Tolerance:
			s.Actuated[side] = true
		case d <= Tolerance-s.Hysteresis():
			s.Actuated[side] = false
		}
	}
}

// switchOn returns the side whose switch is wired to an input, if any is.
func (s *Slide) switchOn(input Side) (Side, bool) {
	side := input
	if s.Faults.SwappedSwitches {
		side = input.Opposite()
	}
	fitted := int(side) < s.Stage.Switches && (side == Negative || !s.Stage.Rotary)
	return side, fitted && !s.Faults.UnpluggedSwitches
}

// Wired reports whether a switch drives the controller's input for that side.
func (s *Slide) Wired(input Side) bool {
	_, wired := s.switchOn(input)
	return wired
}

// High returns the level at the controller's input for that side. An open
// input is pulled up.
func (s *Slide) High(input Side) bool {
	side, wired := s.switchOn(input)
	activeLow := s.Stage.ActiveLow != s.Faults.InvertedSwitches
	return !wired || s.Actuated[side] != activeLow
}

// Blocked reports whether the carriage rests against the hard stop of that side.
func (s *Slide) Blocked(side Side) bool {
	return !s.Stage.Rotary && math.Abs(s.Position-s.hardStop(side)) <= Tolerance
}

// Crashed reports whether the carriage has touched a hard stop.
func (s *Slide) Crashed() bool { return s.crashed || s.Blocked(Negative) || s.Blocked(Positive) }

// Hysteresis returns the counts between where a switch trips and where it lets go.
func (s *Slide) Hysteresis() float64 { return s.counts(s.Stage.hysteresis()) }

// DistanceToEdge returns how far the carriage can go in the signed direction
// before a switch may change or it meets a hard stop; infinity if it is blocked.
func (s *Slide) DistanceToEdge(direction float64) float64 {
	hysteresis := s.Hysteresis()
	if s.Stage.Rotary {
		cam, nextLap := s.counts(s.Stage.cam()), direction*s.counts(fullCircle)
		edges := []float64{-cam - hysteresis, -cam, 0, hysteresis}
		return min(DistanceAhead(s.Position, direction, edges...), DistanceAhead(s.Position-nextLap, direction, edges...))
	}
	return DistanceAhead(s.Position, direction,
		s.hardStop(Negative), s.tripPoint(Negative), s.tripPoint(Negative)+hysteresis,
		s.hardStop(Positive), s.tripPoint(Positive), s.tripPoint(Positive)-hysteresis)
}

// Unwrapped returns the counts from the negative switch, with the Laps.
func (s *Slide) Unwrapped() float64 { return s.Position + s.Laps*s.counts(fullCircle) }

// Place returns Unwrapped in mm or degrees.
func (s *Slide) Place() float64 { return s.Unwrapped() / s.CountsPerTurn * s.perTurn() }

// NextIndex returns the Unwrapped position of the next index pulse toward side.
// A pulse comes once per motor turn.
func (s *Slide) NextIndex(side Side) float64 {
	turns := (s.Unwrapped()+side.Direction()/2)/s.CountsPerTurn - firstIndex
	if side == Negative {
		return (math.Floor(turns) + firstIndex) * s.CountsPerTurn
	}
	return (math.Ceil(turns) + firstIndex) * s.CountsPerTurn
}

// OnIndex reports whether the carriage is within half a count of an index pulse.
func (s *Slide) OnIndex() bool {
	return math.Abs(math.Remainder(s.Unwrapped()-firstIndex*s.CountsPerTurn, s.CountsPerTurn)) < 0.5
}

// Plausible reports whether a slide read from a file can be where it is.
func (s *Slide) Plausible() bool {
	low, high := s.hardStop(Negative), s.hardStop(Positive)
	if s.Stage.Rotary {
		low, high = -s.counts(fullCircle), s.counts(fullCircle)
	}
	return s.CountsPerTurn >= 1 && within(s.Position, low-0.5, high+0.5)
}

func (s *Slide) perTurn() float64 {
	if s.Faults.WrongPitch {
		return 2 * s.Stage.PerTurn
	}
	return s.Stage.PerTurn
}

// counts converts from mm or degrees.
func (s *Slide) counts(length float64) float64 { return length * s.CountsPerTurn / s.perTurn() }

func (s *Slide) tripPoint(side Side) float64 { return s.counts(float64(side) * s.Stage.Travel) }

func (s *Slide) hardStop(side Side) float64 {
	return s.counts(float64(side)*s.Stage.Travel + side.Direction()*s.Stage.overrun())
}

// Reading is what instruments on a stage would show, whatever its controller believes.
type Reading struct {
	Position, Velocity   float64
	Powered, Moving      bool
	Amperes, PeakAmperes float64
	Place                float64
	Crashed              bool
	PeakOutput           float64
}
