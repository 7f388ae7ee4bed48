package device

import "context"

// Fate is what became of a value on its way to another model.
type Fate string

// The fates.
const (
	Kept      Fate = "kept"      // the same number means the same
	Converted Fate = "converted" // another number for the same thing
	Limited   Fate = "limited"   // the nearest that the model can do
	Dropped   Fate = "dropped"
)

// Carried is the fate of one value.
type Carried struct {
	Fate   Fate
	Reason string // a sentence
}

// Translation is one axis's values for another model.
type Translation struct {
	Values   Values
	Fates    map[string]Carried // by name, of the source's values and of those that were added
	Findings []Finding
	// Overloads names each current that is more than the model carries. Values has the most that is safe.
	Overloads []Finding
}

// Translator is a Model that has relatives, whose values it can take one by one.
type Translator interface {
	// Translate is Model.Adopt with the fate of each value. current is nil without
	// a controller. It reports false if the source is no relative.
	Translate(source Model, values, current Values) (Translation, bool)
}

// Restorer is a Controller that can be brought back to values that it has held,
// also where Model.Check would refuse them as unwise. What is harmful stays refused.
type Restorer interface {
	CheckRestore(from, changes Values) []Finding
	// Restore is Controller.Write with those checks.
	Restore(ctx context.Context, axis Axis, from, changes Values, arrived func(name string, value Raw)) error
}

// Inspector is a Controller that can tell what a raw command may do.
type Inspector interface {
	// Affects returns the axes, and Global, whose stored settings the line may change.
	Affects(line string) []Axis
}
