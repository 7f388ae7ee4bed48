package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"stagewright/device"
	"stagewright/internal/units"
)

// tableListing shows a table's segments, which cannot be edited.
type tableListing struct {
	w      *window
	object fyne.CanvasObject
	table  []device.Segment
	list   slot
	pager  *pager
}

func (w *window) newTableListing(back func()) *tableListing {
	const inView = 15
	l := &tableListing{w: w, list: newSlot()}
	l.pager = w.newPager(inView, l.fill)
	l.object = column(gapSmall, grow(container.NewVScroll(l.list.Container)),
		caption(tr("A table holds distances in counts, and runs from where the axes stand.")).wrapped(),
		row(gapSmall, w.button(tr("Back to the path"), back), spring(), l.pager.object))
	return l
}

func (l *tableListing) set(table []device.Segment) {
	l.table, l.pager.first = table, 0
	l.fill()
}

func (l *tableListing) fill() {
	s := l.w.session
	l.pager.show(len(l.table))
	line := func(style func(string) *text, cells ...string) fyne.CanvasObject {
		var parts []fyne.CanvasObject
		for _, content := range cells {
			parts = append(parts, grow(style(content).shortened()))
		}
		return row(gapSmall, parts...)
	}
	rows := []fyne.CanvasObject{line(caption, append(append([]string{tr("Segment")}, shortAxisNames(s.axes())...), tr("Time, ms"), tr("Constant"))...)}
	tick := s.model.(device.PathModel).PathRules().Tick.Seconds()
	for i := l.pager.first; i < min(l.pager.first+l.pager.size, len(l.table)); i++ {
		segment, cells := l.table[i], []string{tr("%d", i)}
		for _, axis := range s.axes() {
			cells = append(cells, "")
			if travel, takesPart := segment.Travel[axis]; takesPart {
				cells[len(cells)-1] = tr("%d", travel)
			}
		}
		duration := units.Decimals(float64(segment.Ticks)*tick*1000, 1)
		switch {
		case len(segment.Travel) == 0:
			cells = append(cells, "", tr("Empty"))
		case segment.Ramped:
			cells = append(cells, duration, tr("Ramp"))
		default:
			cells = append(cells, duration, tr("Speed"))
		}
		rows = append(rows, line(newText, cells...))
	}
	l.list.put(column(2, rows...))
}
