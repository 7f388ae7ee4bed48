package catalog

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"stagewright/internal/units"
)

// Kind is how a stage moves.
type Kind string

// The kinds of stage.
const (
	Linear Kind = "linear"
	Rotary Kind = "rotary"
)

// ParseKind reads a kind in any letter case.
func ParseKind(text string) (Kind, error) {
	if kind := Kind(strings.ToLower(text)); kind == Linear || kind == Rotary {
		return kind, nil
	}
	return "", fmt.Errorf("%q is no kind of stage; write linear or rotary", text)
}

// Stage is the mechanics on one axis. Lengths are in its Unit.
type Stage struct {
	Name  string
	Kind  Kind
	Pitch Fraction // travel per turn of the gear's output; 360 on a turntable
	Gear  Fraction // motor turns per output turn
	// Steps per motor turn: full steps in open loop, otherwise encoder lines times four.
	Steps  int64
	Travel float64 // 0 if unknown
	// TopSpeed is the most that the stage is built for, per second; 0 if unknown.
	TopSpeed float64
}

// Validate says what is missing from the mechanics.
func (s Stage) Validate() error {
	if _, err := ParseKind(string(s.Kind)); err != nil {
		return err
	}
	switch {
	case !s.Pitch.positive():
		return errors.New("the stage needs a pitch above 0")
	case !s.Gear.positive():
		return errors.New("the stage needs a gear ratio above 0; give 1 for a direct drive")
	case s.Steps < 1:
		return errors.New("the stage needs at least 1 step per motor turn")
	case !(s.Travel >= 0 && s.TopSpeed >= 0):
		return errors.New("the stage's travel and top speed cannot be negative")
	case max(s.Travel, s.TopSpeed) >= 1e15: // beyond that, a file's number is no longer exact
		return errors.New("the stage's travel or top speed is absurdly large; correct it, or leave it out")
	}
	return nil
}

// Unit returns "mm" or "°".
func (s Stage) Unit() string {
	if s.Kind == Rotary {
		return string(units.Angle)
	}
	return string(units.Length)
}

// StepsPerUnit returns the steps in one millimetre or degree.
func (s Stage) StepsPerUnit() float64 {
	return float64(s.Steps) * s.Gear.Float() / s.Pitch.Float()
}

// ExactStepsPerUnit is StepsPerUnit without rounding.
func (s Stage) ExactStepsPerUnit() *big.Rat {
	steps := new(big.Rat).Mul(big.NewRat(s.Steps, 1), s.Gear.rat())
	return steps.Quo(steps, s.Pitch.rat())
}

// String describes the stage in one line.
func (s Stage) String() string {
	text := fmt.Sprintf("%s, %s a turn, gear %v, %d steps a motor turn", s.Kind, units.Join(s.Pitch.String(), s.Unit()), s.Gear, s.Steps)
	if s.Travel > 0 {
		text += ", travel " + units.Join(units.Decimals(s.Travel, 6), s.Unit())
	}
	if s.TopSpeed > 0 {
		text += ", at most " + units.Join(units.Number(s.TopSpeed), s.Unit()+"/s")
	}
	if s.Name == "" {
		return text
	}
	return s.Name + " (" + text + ")"
}
