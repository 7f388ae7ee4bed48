package device

import "context"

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

// Signaller is a Controller with inputs or outputs.
type Signaller interface {
	// Signals lists those of an axis, together with those of the whole controller.
	Signals(axis Axis) []Signal
	// ReadSignals returns their amounts by name, but for outputs that cannot be read.
	// It disturbs nothing, and yields the line to every other request.
	ReadSignals(ctx context.Context, axis Axis) (map[string]float64, error)
	SetSignal(ctx context.Context, axis Axis, name string, amount float64) error
}
