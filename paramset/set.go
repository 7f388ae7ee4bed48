// Package paramset holds parameter sets and moves them between files and controllers.
//
// Every change takes one road. A [Bench] makes a [Plan] from edits or from a file,
// the caller shows it, and [Bench.Apply] backs up, writes, reads back, and saves
// only if all of it arrived. Sets hold raw values; a [View] shows them in
// millimetres and amperes.
package paramset

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
)

// Unnumbered is the axis of a file that doesn't say which axis it is from.
const Unnumbered = device.Unnumbered

// Set is the parameters of a controller, or of some of its axes.
type Set struct {
	Model    device.Model
	Firmware string
	Serial   string
	Sections map[device.Axis]Section // device.Global holds those of the whole controller
	// Foreign lists the keys of an OWISoft file that aren't settings of an axis in Model's table.
	Foreign []string
	// Notes are sentences on how far the file can be trusted.
	Notes []string

	extension string                               // that writes the format which it was read from; "" if none does
	extras    []owisoftEntry                       // the lines of an OWISoft export that aren't ours to change, for writing it back
	path      string                               // of the file it came from
	lineOf    func(device.Axis, string) (line int) // in that file; nil if there is none
}

// Section is the values of one axis, or the global ones.
type Section struct {
	Stage  *catalog.Stage // nil if unknown
	Values device.Values
	// Sequences is nil unless the model is a device.Sequencer. An import leaves those alone that it lacks.
	Sequences device.Sequences
}

// Axes returns the keys of Sections: the axes in order, then device.Global.
func (s *Set) Axes() []device.Axis { return inOrder(s.Sections) }

func inOrder[V any](byAxis map[device.Axis]V) []device.Axis {
	axes := slices.Sorted(maps.Keys(byAxis))
	if i := slices.Index(axes, device.Global); i >= 0 {
		axes = append(slices.Delete(axes, i, i+1), device.Global)
	}
	return axes
}

// Path returns the file that the set was read from, or "".
func (s *Set) Path() string { return s.path }

// CanReplaceItsFile reports whether WriteFile to Path keeps that file's format.
func (s *Set) CanReplaceItsFile() bool {
	return s.extension != "" && strings.EqualFold(filepath.Ext(s.path), s.extension)
}

// At returns the set as belonging to the file that it has been written to.
func (s *Set) At(path string) *Set {
	moved := *s
	moved.path, moved.extension, moved.lineOf = path, filepath.Ext(path), nil
	return &moved
}

// Stages returns the axes that have a stage.
func (s *Set) Stages() []device.Axis {
	return slices.DeleteFunc(s.Axes(), func(axis device.Axis) bool { return s.Sections[axis].Stage == nil })
}

// SectionFor returns the section that is meant for an axis: the set's only axis, or the one of that number.
func (s *Set) SectionFor(axis device.Axis) (device.Axis, error) {
	if axes := slices.DeleteFunc(s.Axes(), func(a device.Axis) bool { return a == device.Global }); len(axes) == 1 && axis != device.Global {
		return axes[0], nil
	}
	if _, held := s.Sections[axis]; !held {
		return 0, fault.Inputf("the file has nothing for %v; choose an axis that it holds", axis)
	}
	return axis, nil
}

// Only returns the set with just one of its sections.
func (s *Set) Only(axis device.Axis) *Set {
	narrowed := *s
	narrowed.Sections = map[device.Axis]Section{axis: s.Sections[axis]}
	return &narrowed
}

// View returns the physical view of one section.
func (s *Set) View(axis device.Axis) View {
	section := s.Sections[axis]
	return View{Model: s.Model, Values: section.Values, Stage: section.Stage, Sequences: section.Sequences}
}

// Validate names each value that is out of its range, with its line.
func (s *Set) Validate() error {
	var problems []error
	for _, axis := range s.Axes() {
		for _, finding := range s.outOfRange(axis, nil) {
			problems = append(problems, errors.New(finding.Text))
		}
	}
	return fault.Input(errors.Join(problems...))
}

// outOfRange passes a value that is also in held: what a controller holds, it takes.
func (s *Set) outOfRange(axis device.Axis, held device.Values) (found []device.Finding) {
	for _, p := range s.Model.Table() {
		value, given := s.Sections[axis].Values[p.Name]
		if same, isHeld := held[p.Name]; !given || isHeld && same == value {
			continue
		}
		if err := p.Validate(value); err != nil {
			found = append(found, s.located(axis, device.Finding{Severity: device.Refusal, Name: p.Name, Text: err.Error()}))
		}
	}
	return found
}

// located puts the file and the line in front of a refusal.
func (s *Set) located(axis device.Axis, f device.Finding) device.Finding {
	if f.Severity != device.Refusal || s.lineOf == nil {
		return f
	}
	if line := s.lineOf(axis, f.Name); line > 0 {
		f.Text = fmt.Sprintf("line %d: %s", line, f.Text)
	}
	if s.path != "" {
		f.Text = s.path + ": " + f.Text
	}
	return f
}
