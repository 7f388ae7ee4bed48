package mech

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ChipBytes is the size of an ID chip's text: 16 bytes from the last address, 0x70.
const ChipBytes = 0x80

// Bounds far outside any real stage, which keep positions in counts finite.
const (
	shortestLength = 1e-6
	longestLength  = 1e6
	mostDivisions  = 1_000_000
)

// Stage is sim.Stage with its defaults filled in. Lengths are in mm or degrees.
type Stage struct {
	Rotary                  bool
	PerTurn, Travel         float64
	FullSteps, EncoderLines int
	Switches                int
	ActiveLow               bool
	Start                   float64
	Chip                    string
}

// Faults are the defects planted on one axis.
type Faults struct {
	InvertedSwitches, SwappedSwitches, UnpluggedSwitches bool
	ReversedEncoder, DeadEncoder                         bool
	NoRelease, WrongPitch                                bool
}

// EncoderSense returns the counts that the encoder gives for one count of motion.
func (f Faults) EncoderSense() float64 {
	switch {
	case f.DeadEncoder:
		return 0
	case f.ReversedEncoder:
		return -1
	}
	return 1
}

// Check reports why the stage cannot exist.
func (s *Stage) Check() error {
	low, high := -s.overrun(), s.Travel+s.overrun()
	if s.Rotary {
		low, high = -longestLength, longestLength
	}
	switch {
	case !within(s.PerTurn, shortestLength, longestLength):
		return fmt.Errorf("the travel per motor turn is %g; it must be from %g to %g",
			s.PerTurn, shortestLength, longestLength)
	case !s.Rotary && !within(s.Travel, shortestLength, longestLength):
		return fmt.Errorf("the travel is %g; it must be from %g to %g", s.Travel, shortestLength, longestLength)
	case !within(s.FullSteps, 1, mostDivisions):
		return fmt.Errorf("the motor has %d full steps; it must have 1 to %d", s.FullSteps, mostDivisions)
	case !within(s.EncoderLines, 1, mostDivisions):
		return fmt.Errorf("the encoder has %d lines; it must have 1 to %d", s.EncoderLines, mostDivisions)
	case !within(s.Switches, 0, 2):
		return fmt.Errorf("the stage has %d switches; it must have 0, 1 or 2", s.Switches)
	case !within(s.Start, low, high):
		return fmt.Errorf("the start is at %g; the slide can stand from %g to %g", s.Start, low, high)
	case len(s.Chip) > ChipBytes:
		return fmt.Errorf("the ID chip's text has %d bytes; the chip holds %d", len(s.Chip), ChipBytes)
	case !utf8.ValidString(s.Chip) || strings.ContainsFunc(s.Chip, unicode.IsControl):
		return fmt.Errorf("the ID chip's text %q has bytes that cannot be printed", s.Chip)
	}
	return nil
}

// within is false for NaN.
func within[T int | float64](value, low, high T) bool { return value >= low && value <= high }

// overrun is the way from a switch to its hard stop. A coarse drive brakes
// over a longer way, so it gets two motor turns.
func (s *Stage) overrun() float64 { return min(max(2, 2*s.PerTurn), 25) }

// cam is the width of a rotary stage's switch, which lies just below 0°.
func (s *Stage) cam() float64 { return min(max(5, s.PerTurn/8), 10) }

// hysteresis is at least a usual full step, so that a coarse drive resolves it.
func (s *Stage) hysteresis() float64 {
	room := s.Travel
	if s.Rotary {
		room = s.cam()
	}
	return min(max(0.02, s.PerTurn/200), room/10)
}
