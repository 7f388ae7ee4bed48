package gui

import (
	"context"
	"strings"

	"stagewright/device"
	"stagewright/paramset"
)

// framScope names the axes, and the commands that act on them.
func framScope(axes []device.Axis, perAxis, global string) (names, commands string) {
	var nameList, commandList []string
	for _, axis := range axes {
		if axis == device.Global {
			nameList, commandList = append(nameList, tr("the controller's own settings")), append(commandList, global)
		} else {
			nameList, commandList = append(nameList, tr("axis %d", axis)), append(commandList, tr("%s%d", perAxis, axis))
		}
	}
	return strings.Join(nameList, ", "), strings.Join(commandList, ", ")
}

func (w *window) saveToFRAM(axes []device.Axis) {
	s := w.session
	names, commands := framScope(axes, "SAVEAXPA", "SAVEGLOB")
	explanation := tr("This sends %s. It replaces the copy in the FRAM with the values that are in force now. "+
		"The old copy cannot be read out first, so it is lost. Edits that have not been written are not saved.", commands)
	w.confirm(tr("Save %s to FRAM?", names), explanation, tr("Save to FRAM"), func() {
		w.start(tr("Saving to FRAM"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
			if err := s.Save(ctx, axes); err != nil {
				return nil, err
			}
			return func() {
				s.markSaved(axes)
				w.tell(toneDone, tr("Saved %s to FRAM.", names))
			}, nil
		})
	})
}

func (w *window) loadFromFRAM(axis device.Axis) {
	s, axes := w.session, []device.Axis{axis}
	names, commands := framScope(axes, "LOADAXPA", "LOADGLOB")
	explanation := tr("This sends %s. It overwrites the values in force with the copy in the FRAM, which cannot be looked at beforehand. "+
		"A backup is taken first, and afterwards you see what has changed.", commands)
	if axis == device.Global {
		explanation += " " + tr("The line's settings stay as they are.")
	} else {
		explanation += " " + tr("A powered motor may be switched off for a moment, and then needs a new reference run.")
	}
	w.confirm(tr("Load %s from FRAM?", names), explanation, tr("Load from FRAM"), func() {
		w.start(tr("Loading from FRAM"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
			parts, backup, err := s.Load(ctx, axes, progress)
			if err != nil {
				return s.readAgain(axes, backup != ""), err
			}
			return func() {
				scope := s.scopes[axis]
				scope.view = parts[0].After
				for _, change := range parts[0].Changes {
					scope.marks[change.New.Parameter.Name] = saved
				}
				s.markSaved(axes)
				w.open(w.newPanel(tr("Loaded %s from FRAM", names), tr("The values from before are among the automatic backups."),
					partsView(parts), w.button(tr("Done"), w.closePanel).primary()))
			}, nil
		})
	})
}

// readAgain catches up with a change that was not planned. It runs off the UI thread, and returns what runs on it.
func (s *session) readAgain(axes []device.Axis, needed bool) func() {
	if !needed {
		return func() {}
	}
	set, err := s.Snapshot(s.alive, axes, nil)
	if err != nil {
		return func() {} // the poll reports a lost line
	}
	return func() {
		for _, axis := range axes {
			s.scopes[axis].view = set.View(axis)
		}
		s.revision++
	}
}
