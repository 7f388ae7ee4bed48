// Package drive holds what all drivers do alike: one action at a time on an axis,
// settings borrowed for a motion, and findings.
package drive

import (
	"context"
	"fmt"
	"time"

	"stagewright/device"
)

// Options configures a driver's Open.
type Options struct {
	Baud int // of the port, for pacing; 0 means 9600
	// Addresses are the units to look for on a bus; nil means all.
	Addresses []device.Axis
	// Progress, which may be nil, is told how far the search for units has come.
	Progress func(done, total int)
	// Store returns where the identified unit's loans and unreadable values are kept. It may be nil.
	Store func(device.Model, device.Identity) (device.Ledger, Memory)
}

// Memory keeps what a controller cannot be asked for, where it outlives the program.
type Memory interface {
	// Recall returns all that has been kept for an axis.
	Recall(axis device.Axis) (device.Values, error)
	// Keep lays values over those.
	Keep(axis device.Axis, values device.Values) error
}

// Findings collects remarks on a change.
type Findings []device.Finding

// Add appends one.
func (f *Findings) Add(severity device.Severity, name, format string, args ...any) {
	*f = append(*f, device.Finding{Severity: severity, Name: name, Text: fmt.Sprintf(format, args...)})
}

// Touches reports whether v has any of the names.
func Touches(v device.Values, names ...string) bool {
	for _, name := range names {
		if _, touched := v[name]; touched {
			return true
		}
	}
	return false
}

// Sleep waits, and returns the context's cause if that has ended.
func Sleep(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}
