package device

import (
	"context"
	"fmt"
	"strings"

	"stagewright/internal/units"
)

// Signal is one input or output.
type Signal struct {
	Name  string // "IN1"; unique among those of an axis
	Label string
	Group string
	// Unit is "" for a level, which is 0 or 1. Otherwise amounts are in it, and run from Range[0] to Range[1].
	Unit   string
	Range  [2]float64
	Output bool // it can be set
}

// Parse reads an amount for an output: 0, 1, off or on for a level, otherwise a number in its unit and range.
func (s Signal) Parse(text string) (float64, error) {
	if s.Unit == "" {
		level, known := map[string]float64{"0": 0, "off": 0, "1": 1, "on": 1}[strings.ToLower(strings.TrimSpace(text))]
		if !known {
			return 0, fmt.Errorf("%s takes 0 or 1, not %q", s.Name, text)
		}
		return level, nil
	}
	amount, err := units.ParseIn(text, s.Unit)
	if err != nil || amount < s.Range[0] || amount > s.Range[1] {
		return 0, fmt.Errorf("%s takes %s to %s %s, not %q", s.Name, units.Number(s.Range[0]), units.Number(s.Range[1]), s.Unit, text)
	}
	return amount, nil
}

// Signaller is a Controller with inputs or outputs.
type Signaller interface {
	// Signals lists those of an axis, together with those of the whole controller.
	Signals(axis Axis) []Signal
	// ReadSignals returns their amounts by name, but for outputs that cannot be read.
	// It disturbs nothing, and yields the line to every other request.
	ReadSignals(ctx context.Context, axis Axis) (map[string]float64, error)
	SetSignal(ctx context.Context, axis Axis, name string, amount float64) error
}
