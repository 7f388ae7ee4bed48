package gui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/internal/paths"
	"stagewright/internal/units"
)

// rowsInView is how many rows of a path have widgets. A file can have thousands.
const rowsInView = 8

// pathEditor shows a draft's rows a few at a time.
type pathEditor struct {
	w       *window
	draft   *pathDraft
	changed func()
	object  fyne.CanvasObject

	axisChips [3]*tile
	third     *tile
	speedUnit *text
	angles    []fyne.CanvasObject // the column, which a path without arcs does without
	lines     [rowsInView]editorLine
	pager     *pager
	faulty    int  // the row that an error is about, or -1
	filling   bool // the fields are being set, not typed in
}

type editorLine struct {
	object fyne.CanvasObject
	number *text
	kind   *tile
	fields [pathCells]*entry
	remove *button
}

// pager turns the pages of a long list.
type pager struct {
	object      fyne.CanvasObject
	first, size int
	label       *text
	back, forth *button
}

func (w *window) newPager(size int, turned func()) *pager {
	p := &pager{size: size, label: caption("")}
	p.back = w.button("", func() { p.first -= size; turned() }).with(theme.NavigateBackIcon()).quiet()
	p.forth = w.button("", func() { p.first += size; turned() }).with(theme.NavigateNextIcon()).quiet()
	p.object = row(0, p.back, p.label, p.forth)
	return p
}

func (p *pager) show(total int) {
	p.first = max(0, min(p.first, total-1)) / p.size * p.size
	p.label.set(tr("%d to %d of %d", p.first+1, min(p.first+p.size, total), total))
	p.back.enable(p.first > 0)
	p.forth.enable(p.first+p.size < total)
	setVisible(p.object, total > p.size)
}

func (w *window) newPathEditor(draft *pathDraft, changed func()) *pathEditor {
	const numberWidth, kindWidth, smallWidth, buttonsWidth = 26, 68, 58, 72
	e := &pathEditor{w: w, draft: draft, changed: changed, speedUnit: caption("").shortened(), faulty: -1}
	e.pager = w.newPager(rowsInView, e.fill)
	headings := []fyne.CanvasObject{fixed(numberWidth, caption("")), fixed(kindWidth, caption(tr("Kind")))}
	for i := range e.axisChips {
		word := caption("").shortened()
		e.axisChips[i] = w.tile(padded(gapSmall, gapSmall-2, word), func() { e.nextAxis(i) })
		e.axisChips[i].label = word
		headings = append(headings, grow(e.axisChips[i]))
	}
	e.angles = append(e.angles, caption(tr("Angle")))
	headings = append(headings, fixed(smallWidth, e.angles[0]), fixed(smallWidth+buttonsWidth+gapSmall-2, e.speedUnit))
	var list []fyne.CanvasObject
	for i := range e.lines {
		l := &e.lines[i]
		word := newText("").sized(sizeBody - 1).shortened()
		l.number, l.kind = caption("").shortened(), w.tile(padded(gapSmall+2, gapSmall+1, word), func() { e.nextKind(e.pager.first + i) })
		l.kind.label, l.kind.outlined = word, true
		l.kind.restyle()
		parts := []fyne.CanvasObject{fixed(numberWidth, l.number), fixed(kindWidth, l.kind)}
		for k := range l.fields {
			l.fields[k] = w.entry("")
			l.fields[k].OnChanged = func(string) {
				if !e.filling {
					draft.rows[e.pager.first+i].cells[k] = l.fields[k].number()
					changed()
				}
			}
			switch k {
			case angleCell:
				place := container.NewStack(l.fields[k]) // stays while a line hides its field
				e.angles, parts = append(e.angles, place), append(parts, fixed(smallWidth, place))
			case speedCell:
				parts = append(parts, fixed(smallWidth, l.fields[k]))
			default:
				parts = append(parts, grow(l.fields[k]))
			}
		}
		l.remove = w.button("", func() { e.remove(e.pager.first + i) }).with(theme.DeleteIcon()).quiet()
		add := w.button("", func() { e.insertAfter(e.pager.first + i) }).with(theme.ContentAddIcon()).quiet()
		l.object = row(gapSmall-2, append(parts, fixed(buttonsWidth, row(0, add, l.remove)))...)
		list = append(list, l.object)
	}
	e.third = w.chip(tr("Third axis"), e.toggleThird)
	setVisible(e.third, len(w.session.axes()) > 2)
	e.object = column(gapSmall-3, row(gapSmall-2, headings...), grow(container.NewVScroll(column(gapSmall-3, list...))),
		caption(tr("A point halts, a line runs on. An arc takes its centre, and an angle that is positive counter-clockwise. Click a kind or an axis to change it.")).wrapped(),
		row(gapSmall, w.button(tr("Add a row"), func() { e.insertAfter(len(draft.rows) - 1) }).with(theme.ContentAddIcon()), e.third, spring(), e.pager.object))
	return e
}

var kindNames = map[paths.Kind]string{paths.Point: "Point", paths.Line: "Straight", paths.Arc: "Arc"}

// fill puts the draft into the widgets.
func (e *pathEditor) fill() {
	e.filling = true
	defer func() { e.filling = false }()
	e.pager.show(len(e.draft.rows))
	hasArcs := slices.ContainsFunc(e.draft.rows, func(r draftRow) bool { return r.kind == paths.Arc })
	for _, part := range e.angles {
		setVisible(part, hasArcs)
	}
	e.third.choose(len(e.draft.columns) == 3)
	for i := range e.lines {
		l, index := &e.lines[i], e.pager.first+i
		if setVisible(l.object, index < len(e.draft.rows)); index >= len(e.draft.rows) {
			continue
		}
		r := e.draft.rows[index]
		if index == 0 {
			l.kind.label.set(tr("From"))
		} else {
			l.kind.label.set(translate(kindNames[r.kind]))
		}
		for k, field := range l.fields {
			field.showNumber(r.cells[k])
			setVisible(field, k < len(e.draft.columns) || k == speedCell || k == angleCell && r.kind == paths.Arc)
		}
		l.remove.enable(len(e.draft.rows) > 2)
	}
	e.label(e.w.session.rig())
}

// label renews what depends on the stages and on the last check.
func (e *pathEditor) label(rig paths.Rig) {
	for i, chip := range e.axisChips {
		if setVisible(chip, i < len(e.draft.columns)); i < len(e.draft.columns) {
			name := axisName(e.draft.columns[i].Axis)
			if len(e.draft.columns) == 3 {
				name = tr("%d", e.draft.columns[i].Axis)
			}
			chip.label.set(name + ", " + unitWord(e.draft.unit(rig, i)))
		}
	}
	e.speedUnit.set(tr("Speed, %s", unitWord(units.Symbol(units.Dimension(e.draft.unit(rig, 0)), 1))))
	for i := range e.lines {
		ink := inkMuted
		if e.pager.first+i == e.faulty {
			ink = inkCaution
		}
		e.lines[i].number.setIn(tr("%d", e.pager.first+i+1), ink)
	}
}

func (e *pathEditor) edited() {
	e.draft.rows[0].kind = paths.Point
	e.fill()
	e.changed()
}

func (e *pathEditor) nextKind(index int) {
	r := &e.draft.rows[index]
	r.kind = map[paths.Kind]paths.Kind{paths.Line: paths.Arc, paths.Arc: paths.Point, paths.Point: paths.Line}[r.kind]
	e.edited()
}

// insertAfter adds a line that goes nowhere yet.
func (e *pathEditor) insertAfter(index int) {
	r := draftRow{kind: paths.Line}
	if before := e.draft.rows[index]; before.kind != paths.Arc {
		copy(r.cells[:angleCell], before.cells[:])
	}
	e.draft.rows = slices.Insert(e.draft.rows, index+1, r)
	e.pager.first = index + 1
	e.edited()
	e.w.native.Canvas().Focus(e.lines[index+1-e.pager.first].fields[0])
}

func (e *pathEditor) remove(index int) {
	e.draft.rows = slices.Delete(e.draft.rows, index, index+1)
	e.edited()
}

// nextAxis gives a column the next axis, in exchange if another column has it.
func (e *pathEditor) nextAxis(column int) {
	axes, columns := e.w.session.axes(), e.draft.columns
	next := axes[(slices.Index(axes, columns[column].Axis)+1)%len(axes)]
	if other := slices.IndexFunc(columns, func(c paths.Column) bool { return c.Axis == next }); other >= 0 {
		columns[other].Axis = columns[column].Axis
	}
	columns[column].Axis = next
	e.edited()
}

// toggleThird keeps the third column's cells, so that a slip loses nothing.
func (e *pathEditor) toggleThird() {
	d, axes := e.draft, e.w.session.axes()
	if len(d.columns) == 3 {
		d.columns = d.columns[:2]
	} else if free := slices.IndexFunc(axes, func(axis device.Axis) bool { return axis != d.columns[0].Axis && axis != d.columns[1].Axis }); free >= 0 {
		d.columns = append(d.columns, paths.Column{Axis: axes[free]})
		for i := range d.rows {
			if d.rows[i].cells[2] == "" {
				d.rows[i].cells[2] = "0"
			}
		}
	}
	e.edited()
}
