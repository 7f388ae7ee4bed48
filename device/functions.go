package device

import "context"

// Function is something that a controller does beside the main job, such as a reset
// or its velocity mode. The window and the command line are built from it.
type Function struct {
	ID        string // "velocity"; what works alike has the same ID on every model
	Label     string
	Help      string
	Group     string
	Commands  string // that it sends, for the small print
	Global    bool   // of the whole controller, not of an axis
	Nature    Nature
	Arguments []Argument
	// Loses says in a sentence what it erases or resets. It is then backed up, and asked for, first.
	Loses string
}

// Nature says how a Function ends.
type Nature string

// The natures. Controller.Stop ends all that move.
const (
	Instant Nature = "instant" // moves nothing
	Motion  Nature = "motion"  // returns when the axis stands, and stops it when its context ends
	Endless Nature = "endless" // a Motion with no end of its own: it runs on if this program dies
	Mode    Nature = "mode"    // returns at once; the axes then move by themselves until they are stopped
)

// Argument is a number that a Function takes, in the base unit of its quantity.
type Argument struct {
	Name     string
	Label    string
	Quantity Quantity // "" for a plain whole number
	Choices  []Choice // if not empty, the only values allowed; each has a Word, and the first is the default
	Optional bool     // the Function's help says what holds without it
}

// Measured is a number that a Function found, in the base unit of its quantity.
type Measured struct {
	Name     string
	Label    string
	Quantity Quantity
	Amount   float64
}

// Performance is the result of a Function.
type Performance struct {
	Sentences []string
	Measured  []Measured
	// Proposed holds settings that it has worked out, and has not written.
	Proposed map[Axis]Values
	// Restarted says that the connection has to be opened anew; at Baud, unless that is 0.
	Restarted bool
	Baud      int
}

// Repertoire is a Model with functions. Its Controller is a Performer.
type Repertoire interface {
	Functions() []Function
}

// Performer is a Controller with functions.
type Performer interface {
	// Perform runs a function on an axis, or on Global. It checks the arguments, and
	// never powers an axis. watch may be nil.
	Perform(ctx context.Context, axis Axis, id string, arguments map[string]float64, watch func(Progress)) (Performance, error)
}

// GroupMover is a Controller that can start several axes at once.
type GroupMover interface {
	// Straight reports whether the axes keep to a straight line. Otherwise each has its own speed.
	Straight() bool
	// MoveTogether is Controller.MoveTo for several axes. watch is told of each in turn.
	MoveTogether(ctx context.Context, targets map[Axis]Counts, watch func(Progress)) error
}
