// Package tuning measures a position loop's response over a slow line, fits a
// motor model to it, and proposes gains.
//
// Capture repeats a step and merges the runs, as a sampling oscilloscope does. Fit
// and Model.Propose only compute. Tune does all three and measures again. None of
// them leaves a setting changed: gains are kept through Plan and paramset.Bench.Apply.
//
// Times are seconds from the start of the motion, and positions are counts from
// the position before it.
package tuning

import (
	"time"

	"stagewright/device"
)

// Kind is a kind of test.
type Kind string

// The kinds.
const (
	Step Kind = "step" // with the ramp opened up
	Move Kind = "move" // at the axis's own speed and ramps, with its following error
)

// DefaultSize is a step that is large against the encoder's resolution, and small against a stage.
const DefaultSize device.Counts = 400

// Band is the half width of the settling band, as a share of the step.
const Band = 0.02

// Test is what to measure.
type Test struct {
	Axis  device.Axis
	Kind  Kind          // "" means Step
	Size  device.Counts // its sign is the direction
	Gains *device.Gains // borrowed for the test; nil for the axis's own
}

func (t Test) trial() device.Trial {
	return device.Trial{Size: t.Size, Sharp: t.Kind != Move, Gains: t.Gains}
}

// ErrorLimit returns the following error at which the test is given up at the latest.
func (t Test) ErrorLimit() device.Counts { return t.trial().ErrorLimit() }

// Point is a value at a time.
type Point struct{ Time, Value float64 }

// Trace is one quantity of all runs. Runs back to the start are mirrored.
type Trace struct {
	Raw   []Point // in the order of time
	Curve []Point // merged; it begins with the first few samples
	// Low and High go with Curve, and enclose the raw points around it.
	Low, High []Point
}

// Metric names one of the Metrics.
type Metric string

// The metrics that can be estimated.
const (
	Overshoot Metric = "overshoot"
	Rise      Metric = "rise"
	Settling  Metric = "settling"
)

// Metrics sums a response up. A nil value is unknown: the data can't support it.
type Metrics struct {
	Overshoot   *float64 // percent of the step
	Rise        *float64 // from 10 to 90 %
	Settling    *float64 // until it stays within Band of the target
	SteadyError *float64 // the position less the target at the end, in counts
	Ringing     *float64 // Hz
	// PeakError is the largest following error of a Move, in counts and without sign.
	PeakError *float64
	// Estimated lists those that the line is too slow to show, and that come from a closely fitting Model.
	Estimated []Metric
}

// Response is the result of a Test.
type Response struct {
	Test  Test
	Loop  device.Loop   // with the gains that were in force
	Start device.Counts // the position before the step; the target is Test.Size from there
	Ramp  device.Ramp

	Position       Trace
	FollowingError *Trace // of a Move: the position less the profile
	Metrics        Metrics

	Runs       int
	SampleRate float64 // positions a second, of all runs together
	LineRate   float64 // the same of one run
	Blind      float64 // the time until the first samples: the line is still busy with the start
	Window     float64 // the length of a run
	Jitter     float64 // the standard deviation of the time stamps, as far as the data shows it
	// Spread is how far the runs differ beyond what their timing explains, in counts.
	Spread float64
	Agree  bool // Spread is small against the step
	Took   time.Duration

	// Notes say in sentences what is unknown or doubtful, and why.
	Notes []string

	fitted  *motor // to this response alone; nil for a Move
	merged  merged
	merging []string // the notes that don't depend on the metrics
	period  float64  // from one run's start to the next
	// firstSettling is the least that the first run took, which alone starts from a long rest.
	firstSettling float64
}

// Phase is a part of the work.
type Phase string

// The phases.
const (
	Measuring Phase = "measuring"
	Fitting   Phase = "fitting"
	Verifying Phase = "verifying"
)

// Progress is reported after each run, on the goroutine that does the work.
type Progress struct {
	Phase       Phase
	Done, Total int     // runs of this phase; Total is an estimate, and 0 while fitting
	Raw         []Point // the positions so far, roughly stamped
}
