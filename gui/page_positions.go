package gui

import (
	"cmp"
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/internal/routine"
)

// positionsPage has the named positions of an axis's stage, and beside them the test run.
type positionsPage struct {
	w      *window
	s      *session
	axis   device.Axis
	object fyne.CanvasObject

	name     *entry
	hint     *text
	list     slot
	movers   buttonGroup
	revision int // of the session when the list was read
	run      *runEditor
}

func (w *window) newPositionsPage() page {
	s := w.session
	if s.run == nil {
		s.run = w.newRunEditor()
	}
	p := &positionsPage{w: w, s: s, axis: s.selected, name: w.entry(tr("Name, such as “loading”")), hint: caption("").wrapped(), list: newSlot(), revision: -1, run: s.run}
	keep := func() {
		name, counts := p.name.Text, s.scopes[p.axis].status.Position
		p.change(func(positions routine.Positions) error { return positions.Keep(name, counts) })
	}
	p.name.OnSubmitted = func(string) { keep() }
	named := card(column(gapSmall+2, heading(tr("Named positions of axis %d", p.axis)),
		row(gapSmall, grow(p.name), w.button(tr("Name it"), keep)), p.hint, grow(container.NewVScroll(p.list.Container))))
	p.object = column(gapSmall+2, title(tr("Positions and test run")), grow(sideBySide(gap, fixed(400, named), grow(p.run.object))))
	return p
}

func (p *positionsPage) content() fyne.CanvasObject { return p.object }

func (p *positionsPage) update() {
	scope := p.s.scopes[p.axis]
	if here := scope.view.PositionText(scope.status.Position); scope.status.Referenced {
		p.hint.setIn(tr("The name goes to where the axis stands: %s.", here), inkMuted)
	} else {
		p.hint.setIn(tr("The axis stands at %s, and is not referenced. Until it is, a position is not the same place every day.", here), inkCaution)
	}
	p.movers.enable(p.w.free() && scope.status.State == device.Ready)
	p.run.update()
	if p.revision != p.s.revision {
		p.revision = p.s.revision
		p.change(nil)
	}
}

// change makes an edit, which may be nil, off the UI thread, and lists the positions again.
func (p *positionsPage) change(edit func(routine.Positions) error) {
	positions := routine.Positions{Folder: p.s.Folder, Axis: p.axis, View: p.s.scopes[p.axis].view}
	p.w.quietly(func() func() {
		var err error
		if edit != nil {
			err = edit(positions)
		}
		list, notRead := positions.List()
		return func() {
			if err = cmp.Or(err, notRead); err != nil {
				p.w.fail(err)
			} else if edit != nil {
				p.name.SetText("")
				p.w.unfocus()
				p.w.dismiss()
			}
			p.show(list)
		}
	})
}

func (p *positionsPage) show(positions []routine.Position) {
	w := p.w
	var lines []fyne.CanvasObject
	p.movers = nil
	for _, position := range positions {
		move := p.movers.add(w.button(tr("Go"), func() {
			w.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
				return p.s.Controller.MoveTo(ctx, axis, position.Counts, watch)
			}, nil)
		}))
		add := w.button(tr("Add to the run"), func() { p.run.add(routine.MoveTo, position.Name) }).quiet()
		remove := w.button("", func() {
			w.confirm(tr("Forget “%s”?", position.Name), tr("Test runs that use this name will no longer start."), tr("Forget it"), func() {
				p.change(func(positions routine.Positions) error { return positions.Remove(position.Name) })
			})
		}).with(theme.DeleteIcon()).quiet()
		words := column(0, verbatim(position.Name).shortened(), caption(p.s.scopes[p.axis].view.PositionText(position.Counts)))
		lines = append(lines, rule(), row(2, grow(words), move, add, remove))
	}
	p.list.put(column(gapSmall-2, lines...))
}
