package device

import (
	"context"
	"maps"
	"time"
)

// Segment is one line of a path table. One without an axis is an empty line, at which a path ends.
type Segment struct {
	// Travel holds the distance of each axis that takes part.
	Travel map[Axis]Counts
	Ticks  int // its duration, in PathRules.Tick
	// Ramped makes the speed change evenly over the whole segment. Otherwise it changes
	// at once, as fast as the axis may, and is then held.
	Ramped bool
	// Flagged lists the axes that the controller's own check found too fast. It is read, never written.
	Flagged []Axis
}

// Equal reports whether two segments make the same motion.
func (s Segment) Equal(other Segment) bool {
	return maps.Equal(s.Travel, other.Travel) && (len(s.Travel) == 0 || s.Ticks == other.Ticks && s.Ramped == other.Ramped)
}

// PathRules is what a path table can hold.
type PathRules struct {
	Tick              time.Duration
	Shortest, Longest int    // a segment's ticks
	Farthest          Counts // in one segment
	Lines             int
	// SpeedLimit and RampLimit name the parameters that bound each axis on a path.
	SpeedLimit, RampLimit string
	// Bounds names those from which Model.Bearings tells the range of motion.
	Bounds []string
}

// PathDemand is what a segment asks of one axis, with its sign, in the raw units of the two limits.
type PathDemand struct {
	Speed Raw // at the segment's end
	Ramp  Raw // the least that reaches this speed in time
}

// PathModel is a Model with a path table. Its Controller is a PathRunner.
type PathModel interface {
	PathRules() PathRules
	// PathDemands returns a demand for each segment, on an axis with these values that
	// starts at rest. It is nil if the values don't tell.
	PathDemands(table []Segment, axis Axis, v Values) []PathDemand
}

// PathRunner is a Controller with a path table. Its progress and watch functions may be nil.
// Controller.Stop ends WritePath and RunPath with ErrStopped.
type PathRunner interface {
	// ReadPath returns the table up to its last line in use.
	ReadPath(ctx context.Context, progress func(done, total int)) ([]Segment, error)
	// WritePath replaces the whole table, has the controller check it, and returns it as read
	// back. If it fails on the way it empties the table, so that no half path can be started.
	WritePath(ctx context.Context, table []Segment, progress func(done, total int)) ([]Segment, error)
	// RunPath moves the axes to start, runs the table up to its first empty line, and returns when
	// they stand. An axis without a start sets off from where it is. It refuses a table that the
	// controller doesn't hold, or that passes an axis's limits. watch is told of each axis in turn.
	RunPath(ctx context.Context, table []Segment, start map[Axis]Counts, watch func(Progress)) error
}
