package device

// Model is what is known of a type of controller without a connection.
type Model interface {
	ID() string   // "ps35"
	Name() string // "PS 35"
	Table() Table

	// Motor tells the kind of motor from an axis's values.
	Motor(Values) Motor

	// CountsPerStep returns the counts in one step of the stage's resolution: the
	// microsteps of an open-loop stepper, otherwise 1. It is 0 if the values don't tell.
	CountsPerStep(Values) int64

	// Scale returns what one raw unit of p is in the base unit of p's quantity,
	// on an axis with these values. It is 0 if p has no quantity or they don't tell.
	Scale(p *Parameter, v Values) float64

	// Encode returns the raw values that give p an amount, in the base unit of its
	// quantity. A current is rounded down, and may bring a change of range with it
	// unless the range is among the pinned values. Pinned values are never changed.
	Encode(p *Parameter, amount float64, v, pinned Values) (Values, error)

	// Check returns what speaks against making the changes on an axis that holds from.
	Check(from, changes Values) []Finding

	// Adopt translates an axis's values from the source model, which may be this
	// one, for an axis that holds current. It leaves out what must not carry over.
	Adopt(source Model, values, current Values) (Values, []Finding)

	// Bearings returns what the values say about the axis's range of motion.
	Bearings(Values) Bearings

	ReferenceModes() []ReferenceMode
}

// Severity ranks a Finding.
type Severity string

// The severities. Nothing is written while there is a Refusal.
const (
	Note    Severity = "note"
	Warning Severity = "warning"
	Refusal Severity = "refusal"
)

// Finding is a remark on a change.
type Finding struct {
	Severity Severity
	Name     string // the parameter, if it is about one
	Text     string
}

// Bearings is the outline of an axis's motion.
type Bearings struct {
	Speed           Speed   // of a move; 0 if unknown
	Min, Max        *Counts // the software limits that are switched on
	MinSwitch       bool    // the negative limit switch is in use
	MaxSwitch       bool
	ReferenceAtPlus bool // the reference switch is at the positive end
}

// ReferenceMode is one way to find the axis's zero.
type ReferenceMode struct {
	Number  int
	Label   string
	Help    string
	Default bool
	Zeroes  bool // it sets the counter to 0
}
