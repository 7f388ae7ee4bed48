package gui

import (
	"context"
	"errors"
	"maps"
	"slices"

	"stagewright/device"
	"stagewright/paramset"
)

// mark is how far a value has come. An untouched one has none: the FRAM can't be read to compare.
type mark int

const (
	untouched mark = iota
	edited
	written
	saved
)

func (s *scope) editList() []paramset.Edit {
	var edits []paramset.Edit
	for _, name := range slices.Sorted(maps.Keys(s.edits)) {
		edits = append(edits, paramset.Edit{Name: name, Text: s.edits[name]})
	}
	return edits
}

// preview returns the values as they would be after the edits, and what is wrong with which.
func (s *scope) preview() (paramset.View, map[string]string) {
	problems := map[string]string{}
	edits := s.editList()
	changes, err := s.view.Resolve(edits)
	for {
		bad, isBad := errors.AsType[*paramset.EditError](err)
		if !isBad {
			break
		}
		problems[bad.Name] = bad.Error()
		edits = slices.DeleteFunc(edits, func(edit paramset.Edit) bool { return edit.Name == bad.Name })
		changes, err = s.view.Resolve(edits)
	}
	maps.DeleteFunc(changes, func(name string, value device.Raw) bool { return s.view.Values[name] == value })
	for _, finding := range s.view.Model.Check(s.view.Values, changes) {
		if finding.Severity == device.Refusal && problems[finding.Name] == "" {
			problems[finding.Name] = finding.Text
		}
	}
	return s.view.With(changes), problems
}

func (s *sheet) allEdits() map[device.Axis][]paramset.Edit {
	edits := map[device.Axis][]paramset.Edit{}
	for axis, scope := range s.scopes {
		if len(scope.edits) > 0 {
			edits[axis] = scope.editList()
		}
	}
	return edits
}

func (s *sheet) editCount() (count int) {
	for _, scope := range s.scopes {
		count += len(scope.edits)
	}
	return count
}

// marked counts the values with a mark, and returns the scopes that have any.
func (s *session) marked(m mark) (count int, axes []device.Axis) {
	for _, axis := range s.Everything() {
		before := count
		for _, has := range s.scopes[axis].marks {
			if has == m {
				count++
			}
		}
		if count > before {
			axes = append(axes, axis)
		}
	}
	return count, axes
}

func (s *session) discardEdits() {
	for _, scope := range s.scopes {
		clear(scope.edits)
	}
	s.revision++
}

// markSaved notes that the live values of the axes are those in the FRAM.
func (s *session) markSaved(axes []device.Axis) {
	for _, axis := range axes {
		for name := range s.scopes[axis].marks {
			s.scopes[axis].marks[name] = saved
		}
	}
	s.revision++
}

func (w *window) reviewEdits() {
	s, edits := w.session, w.session.allEdits()
	w.start(tr("Comparing with the controller"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		plan, err := s.PlanEdits(ctx, edits, progress)
		if err != nil {
			return nil, err
		}
		return func() {
			w.review(tr("Review the edits"), plan, func() {
				for axis, list := range edits { // but not what has been typed since
					maps.DeleteFunc(s.scopes[axis].edits, func(name, text string) bool {
						return slices.Contains(list, paramset.Edit{Name: name, Text: text})
					})
				}
			})
		}, nil
	})
}

// apply carries a reviewed plan out. done runs on the UI thread if all of it arrived.
func (w *window) apply(plan *paramset.Plan, save bool, done func()) {
	s := w.session
	w.closePanel()
	w.start(tr("Writing and reading back"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		outcome, err := s.Apply(ctx, plan, save, progress)
		return func() {
			var axes []device.Axis
			for _, part := range plan.Parts {
				scope := s.scopes[part.Axis]
				if axes = append(axes, part.Axis); err == nil {
					scope.view = part.After
				}
				scope.view = scope.view.With(outcome.Arrived[part.Axis])
				for name := range outcome.Arrived[part.Axis] {
					scope.marks[name] = written
				}
				if len(outcome.Stored[part.Axis]) > 0 && err != nil {
					scope.view.Sequences = maps.Clone(plan.Before().Sections[part.Axis].Sequences)
				}
				for number, text := range outcome.Stored[part.Axis] {
					scope.view.Sequences[number], scope.marks[paramset.SequenceName(number)] = text, written
				}
			}
			s.revision++
			if err != nil {
				return
			}
			done()
			message := plural(plan.Writes(), "1 value was written and read back.", "%d values were written and read back.")
			if plan.Unreadable() {
				message = plural(plan.Writes(), "1 value was written.", "%d values were written.")
			}
			if plan.Writes() == 0 {
				message = tr("The axis's stage has been changed.")
			}
			if outcome.Saved {
				s.markSaved(axes)
				message += " " + tr("Saved to FRAM.")
			}
			if !w.notice.Visible() { // what done has to say goes first
				w.tell(toneDone, message)
			}
		}, err
	})
}
