package device

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/internal/units"
)

// Table lists a model's parameters in the order in which they are shown.
// Its rows are shared: don't change them.
type Table []*Parameter

// Find returns the parameter of that name in any letter case, or nil.
func (t Table) Find(name string) *Parameter {
	for _, p := range t {
		if strings.EqualFold(p.Name, name) {
			return p
		}
	}
	return nil
}

// Stored returns the rows that make up a backup of an axis, or of Global.
func (t Table) Stored(axis Axis) Table {
	return slices.DeleteFunc(slices.Clone(t), func(p *Parameter) bool {
		return p.Global != (axis == Global) || p.Role != Setting && p.Role != LineSetting && p.Role != Remembered
	})
}

// Parameter is one row of a Table.
type Parameter struct {
	Name      string // the controller's command
	Label     string
	Help      string
	Group     string
	Global    bool // of the whole controller, not of an axis
	Role      Role
	Quantity  Quantity
	Range     [2]Raw
	Choices   []Choice // if not empty, the only values allowed
	Bits      []string // the bits of a mask, highest first
	Tolerance Raw      // how far the controller may round a written value
	Effect    Effect
	Basis     bool // the meaning of other values depends on it
	Headline  bool // one of the few values that sum an axis up
	Relevance map[Motor]Relevance
}

// Choice is one allowed value of a parameter.
type Choice struct {
	Value Raw
	Label string
	Word  string // set where the controller speaks a word instead of a number
}

// Role says how a parameter is read and written, and whether backups hold it.
type Role string

// The roles.
const (
	Setting     Role = "setting"    // read, written, backed up
	LineSetting Role = "line"       // a setting that other programs depend on: a restore leaves it alone
	Remembered  Role = "remembered" // sent, not readable: a read gives what Stagewright has kept of it
	Live        Role = "live"       // read and written, but no setting: a counter, a target, an output
	ReadOnly    Role = "read-only"  // a measurement
	WriteOnly   Role = "write-only" // sent, but not readable
)

// Quantity is what a parameter measures.
type Quantity string

// The quantities, with their base units.
const (
	PhaseCurrent Quantity = "phase-current" // A
	Distance     Quantity = "distance"      // counts
	Velocity     Quantity = "velocity"      // counts/s
	Acceleration Quantity = "acceleration"  // counts/s²
	Jerk         Quantity = "jerk"          // counts/s³
	Duration     Quantity = "duration"      // s
	Percentage   Quantity = "percentage"    // %
)

// Effect says when a written value starts to act. The zero value is "at once".
type Effect string

// The delayed effects.
const (
	AfterInit      Effect = "init"       // a powered axis is initialised again for it
	MaybeAfterInit Effect = "maybe-init" // to be set before power-on; may act at once
	AfterReset     Effect = "reset"
)

// Relevance is whether a kind of motor needs a parameter.
type Relevance string

// The relevances. Unstated is for what the manual doesn't rate.
const (
	Needed   Relevance = "needed"
	Optional Relevance = "optional"
	Unused   Relevance = "unused"
	Unstated Relevance = "unstated"
)

// RelevanceFor returns whether the motor needs p.
func (p *Parameter) RelevanceFor(m Motor) Relevance {
	if relevance, rated := p.Relevance[m]; rated {
		return relevance
	}
	return Unstated
}

// Choice returns the choice with that value.
func (p *Parameter) Choice(value Raw) (Choice, bool) {
	for _, choice := range p.Choices {
		if choice.Value == value {
			return choice, true
		}
	}
	return Choice{}, false
}

// FormatRaw prints a raw value: a mask as bits, a word as its word.
func (p *Parameter) FormatRaw(value Raw) string {
	if len(p.Bits) > 0 {
		return fmt.Sprintf("%0*b", len(p.Bits), value)
	}
	if choice, _ := p.Choice(value); choice.Word != "" {
		return choice.Word
	}
	return strconv.FormatInt(int64(value), 10)
}

// ParseRaw is the reverse of FormatRaw. A mask with all its digits, or after
// "0b", is bits; any other is decimal. It doesn't check the range.
func (p *Parameter) ParseRaw(text string) (Raw, error) {
	text = strings.TrimSpace(text)
	for _, choice := range p.Choices {
		if choice.Word != "" && strings.EqualFold(choice.Word, text) {
			return choice.Value, nil
		}
	}
	if digits, marked := strings.CutPrefix(text, "0b"); len(p.Bits) > 0 && (marked || len(digits) == len(p.Bits)) {
		if value, err := strconv.ParseUint(digits, 2, 32); err == nil {
			return Raw(value), nil
		}
	}
	value, err := units.ParseWhole(text)
	return Raw(value), err
}

// Validate says why the controller doesn't take a value.
func (p *Parameter) Validate(value Raw) error {
	_, chosen := p.Choice(value)
	if chosen || len(p.Choices) == 0 && value >= p.Range[0] && value <= p.Range[1] {
		return nil
	}
	return fmt.Errorf("%s=%d is out of range; it takes %s", p.Name, value, p.Allowed())
}

// Allowed describes the raw values that p takes.
func (p *Parameter) Allowed() string {
	if len(p.Choices) == 0 {
		return p.FormatRaw(p.Range[0]) + " to " + p.FormatRaw(p.Range[1])
	}
	choices := make([]string, len(p.Choices))
	for i, choice := range p.Choices {
		choices[i] = fmt.Sprintf("%s (%s)", p.FormatRaw(choice.Value), choice.Label)
	}
	return strings.Join(choices, ", ")
}

// Matches reports whether the controller, holding got, has taken wanted.
func (p *Parameter) Matches(wanted, got Raw) bool {
	return max(wanted-got, got-wanted) <= p.Tolerance
}
