package device

import "context"

// LagReader is a Controller that can tell an axis's following error.
type LagReader interface {
	// Lag returns the measured position minus the commanded one. Like Status, it yields the
	// line to every other request. On an open-loop axis its error wraps ErrUnsupported.
	Lag(ctx context.Context, axis Axis) (Counts, error)
}
