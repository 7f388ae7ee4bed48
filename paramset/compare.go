package paramset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Comparison is two axes side by side, in the terms of one model.
type Comparison struct {
	Left, Right View
	Rows        []Difference // in the table's order
	// Sequences holds those that both sides know, and that differ. Old is Left's.
	Sequences []SequenceChange
	// OtherStage says that Right has a stage, and Left another or none.
	OtherStage bool
	Notes      []string
}

// Difference is one value that differs, as a raw number or in what it means.
type Difference struct {
	Parameter   *device.Parameter
	Left, Right *Reading // nil where that side lacks it
}

// Compare sets a section of one set beside a section of another. If their models differ,
// one is translated for the other first, and only what both then hold is compared.
// So it is, too, if partial is set: Right is then what an import would write.
func Compare(left *Set, leftAxis device.Axis, right *Set, rightAxis device.Axis, partial bool) (*Comparison, error) {
	c := &Comparison{Left: left.View(leftAxis), Right: right.View(rightAxis)}
	if (leftAxis == device.Global) != (rightAxis == device.Global) {
		return nil, fault.Inputf("an axis and the controller's own settings have nothing in common; choose two of a kind")
	}
	if left.Model != right.Model {
		var err error
		if partial = true; slices.Contains(connect.Models(), left.Model) || !slices.Contains(connect.Models(), right.Model) {
			c.Right, err = c.translated(right, rightAxis, c.Left, leftAxis)
		} else {
			c.Left, err = c.translated(left, leftAxis, c.Right, rightAxis)
		}
		if err != nil {
			return nil, err
		}
	}
	c.OtherStage = c.Right.Stage != nil && (c.Left.Stage == nil || *c.Left.Stage != *c.Right.Stage)
	c.Sequences = sequencesBetween(c.Left.Sequences, c.Right.Sequences)
	// A side that doesn't say what its values depend on is read like the other.
	shown := [2]View{c.Left.filledFrom(c.Right), c.Right.filledFrom(c.Left)}
	for _, p := range c.Left.Model.Table() {
		row := Difference{Parameter: p}
		if _, has := c.Left.Values[p.Name]; has {
			row.Left = new(shown[0].Reading(p))
		}
		if _, has := c.Right.Values[p.Name]; has {
			row.Right = new(shown[1].Reading(p))
		}
		if both := row.Left != nil && row.Right != nil; both && (row.Left.Raw != row.Right.Raw || row.Left.Text != row.Right.Text) ||
			!both && !partial && row.Left != row.Right {
			c.Rows = append(c.Rows, row)
		}
	}
	return c, nil
}

func (v View) filledFrom(other View) View {
	if v.Values = other.Values.With(v.Values); v.Stage == nil {
		v.Stage = other.Stage
	}
	return v
}

func (c *Comparison) translated(set *Set, source device.Axis, onto View, axis device.Axis) (View, error) {
	t, carried := set.translate(source, onto.Model, axis, onto.Values)
	if err := (&Plan{Parts: []Part{{Axis: axis, Findings: t.Findings}}}).Err(); err != nil {
		return View{}, err
	}
	var dropped []string
	for _, one := range carried {
		if one.Fate == device.Dropped {
			dropped = append(dropped, one.Name)
		}
	}
	c.Notes = append(c.Notes, fmt.Sprintf("The values of the %s are shown as they would be on the %s.", set.Model.Name(), onto.Model.Name()))
	for _, overload := range t.Overloads {
		c.Notes = append(c.Notes, overload.Text+", and is shown limited to that.")
	}
	if len(dropped) > 0 {
		c.Notes = append(c.Notes, "Not compared, since they don't carry over: "+strings.Join(dropped, ", ")+".")
	}
	return View{Model: onto.Model, Values: t.Values, Stage: set.Sections[source].Stage}, nil
}

// Differs reports whether a value or a sequence differs, or both sides have a stage and those do.
func (c *Comparison) Differs() bool {
	return len(c.Rows)+len(c.Sequences) > 0 || c.OtherStage && c.Left.Stage != nil
}

// Take returns what Left needs in order to have the named values and sequences of Right, and its
// stage if asked. A value keeps its amperes or mm/s where Left reads raw numbers differently.
func (c *Comparison) Take(names []string, withStage bool) (Section, error) {
	taken, source := Section{Values: device.Values{}}, c.Right.filledFrom(c.Left)
	target := c.Left.filledFrom(c.Right)
	if withStage && c.Right.Stage != nil {
		taken.Stage, target.Stage = c.Right.Stage, c.Right.Stage
	}
	for _, name := range names {
		if value, has := c.Right.Values[name]; has {
			taken.Values[name] = value
		}
	}
	for _, change := range c.Sequences {
		if slices.Contains(names, SequenceName(change.Number)) {
			taken.Sequences = overlaid(taken.Sequences, device.Sequences{change.Number: change.New})
		}
	}
	target = target.With(taken.Values)
	pinned := device.Values{}
	for _, p := range target.Model.Table() {
		if _, is := taken.Values[p.Name]; is && p.Basis {
			pinned[p.Name] = taken.Values[p.Name]
		}
	}
	for _, p := range target.Model.Table() {
		if _, is := taken.Values[p.Name]; !is || !slices.Contains(names, p.Name) {
			continue
		}
		theirs, ours := source.Reading(p), target.Reading(p)
		if theirs.Unit == "" || ours.Unit == "" || theirs.Unit == ours.Unit && math.Abs(theirs.Value-ours.Value) <= 1e-9*math.Abs(theirs.Value) {
			continue
		}
		changes, err := target.encode(p, fmt.Sprintf("%.12g %s", theirs.Value, theirs.Unit), pinned)
		if err != nil {
			return Section{}, fault.Inputf("%w; take the stage and the motor's values over as well", err)
		}
		taken.Values, target = taken.Values.With(changes), target.With(changes)
	}
	return taken, nil
}

// PlanCopy plans to put values of its own model on an axis of a snapshot, as an import of them would.
func (s *Set) PlanCopy(axis device.Axis, section Section) *Plan {
	source := &Set{Model: s.Model, Sections: map[device.Axis]Section{axis: section}}
	plan := &Plan{cause: "copy", before: s.Only(axis), Parts: []Part{importPart(axis, s.View(axis), source, axis)}}
	return plan.WithLine() // they have been picked one by one
}

// StageRows returns the figures in which the two stages differ: each a label, Left's and Right's.
func (c *Comparison) StageRows() (rows [][3]string) {
	figures := func(s *catalog.Stage) []string {
		if s == nil {
			return slices.Repeat([]string{"-"}, 7)
		}
		known := func(value float64, unit string) string {
			if value == 0 {
				return "-"
			}
			return units.Join(units.Decimals(value, 6), unit)
		}
		return []string{
			s.Name, string(s.Kind), units.Join(s.Pitch.String(), s.Unit()), s.Gear.String(), fmt.Sprint(s.Steps),
			known(s.Travel, s.Unit()), known(s.TopSpeed, s.Unit()+"/s"),
		}
	}
	left, right := figures(c.Left.Stage), figures(c.Right.Stage)
	for i, label := range []string{"Name", "Kind", "Pitch", "Gear ratio", "Steps per motor turn", "Travel", "Top speed"} {
		if left[i] != right[i] {
			rows = append(rows, [3]string{label, left[i], right[i]})
		}
	}
	return rows
}

func stageText(stage *catalog.Stage) string {
	if stage == nil {
		return "none"
	}
	return stage.String()
}
