package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/catalog"
	"stagewright/device"
)

// figureForm edits the figures of an entry. It is built from the catalog's table of them.
type figureForm struct {
	w       *window
	entry   *catalog.Entry
	topics  []device.Topic
	changed func()
	// hidden is the choice that this form doesn't offer, if any.
	hidden string

	original catalog.Entry
	body     slot
	rows     []figureRow
	problems map[string]string // by key, of what is typed but cannot be read
}

type figureRow struct {
	figure    catalog.Figure
	tag, help *text
	field     *entry // nil for a choice
}

func (w *window) newFigureForm(entry *catalog.Entry, hidden string, changed func(), topics ...device.Topic) *figureForm {
	f := &figureForm{w: w, entry: entry, original: *entry, topics: topics, changed: changed, hidden: hidden, body: newSlot()}
	f.build()
	return f
}

// build runs again after each choice, since that decides which figures there are.
func (f *figureForm) build() {
	f.rows, f.problems = nil, map[string]string{}
	var lines []fyne.CanvasObject
	for _, figure := range f.entry.Figures() {
		if !slices.Contains(f.topics, figure.Topic) {
			continue
		}
		r := figureRow{figure: figure, tag: caption(""), help: caption("").wrapped()}
		words := column(0, labelAndTag(newText(figure.Label), r.tag), r.help)
		if len(lines) > 0 {
			lines = append(lines, rule())
		}
		if len(figure.Choices) > 0 {
			lines = append(lines, column(gapSmall-2, words, f.chips(figure)))
		} else {
			r.field = f.w.entry("")
			r.field.showNumber(figure.Text(*f.entry))
			r.field.OnChanged = func(string) { f.set(figure, r.field.number()) }
			r.field.OnSubmitted = func(string) { f.w.unfocus() }
			lines = append(lines, row(gapSmall, grow(words), fixed(104, r.field), fixed(52, newText(unitWord(figure.Unit(*f.entry))).in(inkMuted))))
		}
		f.rows = append(f.rows, r)
	}
	f.body.put(column(gapSmall, lines...))
	f.mark()
}

// chips lets a second tap make the figure missing again.
func (f *figureForm) chips(figure catalog.Figure) fyne.CanvasObject {
	var chips []fyne.CanvasObject
	for _, choice := range figure.Choices {
		if choice.Word == f.hidden && figure.Key == "kind" {
			continue
		}
		chosen := choice.Word == figure.Text(*f.entry)
		chip := f.w.chip(translate(choice.Label), func() {
			f.set(figure, map[bool]string{false: choice.Word}[chosen])
			f.build()
			f.changed()
		})
		chip.choose(chosen)
		chips = append(chips, chip)
	}
	return row(gapSmall-2, chips...)
}

// set gives a figure that is typed back as it was its old origin.
func (f *figureForm) set(figure catalog.Figure, typed string) {
	origin := catalog.User
	if strings.TrimSpace(typed) == figure.Text(f.original) && f.entry.Unit() == f.original.Unit() {
		origin = f.original.Origin(figure.Key)
	}
	var err error
	delete(f.problems, figure.Key)
	if *f.entry, err = f.entry.With(figure.Key, typed, origin); err != nil {
		f.problems[figure.Key] = sentence(strings.TrimPrefix(err.Error(), figure.Key+": "))
	}
	f.mark()
	f.changed()
}

func (f *figureForm) mark() {
	missing := f.entry.Missing()
	for _, r := range f.rows {
		switch origin := f.entry.Origin(r.figure.Key); {
		case origin != "":
			r.tag.setIn(originName(origin), inkMuted)
		case slices.ContainsFunc(missing, func(m catalog.Figure) bool { return m.Key == r.figure.Key }):
			r.tag.setIn(tr("missing, and needed"), inkCaution)
		default:
			r.tag.setIn(tr("missing"), inkMuted)
		}
		if problem := f.problems[r.figure.Key]; problem != "" {
			r.help.setIn(problem, inkFault)
		} else {
			r.help.setIn(translate(r.figure.Help), inkMuted)
		}
	}
}

func (f *figureForm) sound() bool { return len(f.problems) == 0 }

// textLine is a labelled field of free text.
func (w *window) textLine(label, placeholder string, value *string, changed func()) fyne.CanvasObject {
	line := w.entry(placeholder)
	line.SetText(*value)
	line.OnChanged = func(typed string) { *value = strings.TrimSpace(typed); changed() }
	return field(label, line)
}
