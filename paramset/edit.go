package paramset

import (
	"fmt"
	"maps"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
)

// Edit returns the set with the edits made, and what they change. It needs no
// controller, and refuses what one would. Values that nobody edited stay as they are.
func (s *Set) Edit(edits map[device.Axis][]Edit) (*Set, []Part, error) {
	edited := *s
	edited.Sections = maps.Clone(s.Sections)
	var parts []Part
	for _, axis := range inOrder(edits) {
		view := s.View(axis)
		wanted, err := view.Resolve(edits[axis])
		if err != nil {
			return nil, nil, fmt.Errorf("%v: %w", axis, err)
		}
		for _, name := range slices.Sorted(maps.Keys(wanted)) {
			if s.Model.Table().Stored(axis).Find(name) == nil {
				return nil, nil, fault.Inputf("%s is no setting of the %v, so no file holds it", name, axis)
			}
		}
		part := newPart(axis, view, wanted, s.Model.Check)
		part.planSequences(Section{}, fromOutside)
		parts, edited.Sections[axis] = append(parts, part), part.After.Section()
	}
	if err := (&Plan{Parts: parts}).Err(); err != nil {
		return nil, nil, err
	}
	return &edited, parts, nil
}
