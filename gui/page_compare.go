package gui

import (
	"context"
	"maps"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/paramset"
)

// stageRow stands for the stage among the ticked names.
const stageRow = ""

// comparePage sets two axes side by side, each of the controller or of a file.
type comparePage struct {
	w      *window
	object fyne.CanvasObject

	sides      [2]compareSide // values are taken over into the first
	pickers    [2]slot
	body       slot
	comparison *paramset.Comparison // nil until both sides are chosen
	ticked     map[string]bool
	boxes      map[string]*widget.Icon
	all, take  *button
	revision   int // of the session when the controller's side was last filled
}

type compareSide struct {
	name string
	file *paramset.Set // nil for the controller
	axis device.Axis
}

func (w *window) newComparePage() page {
	p := &comparePage{w: w, pickers: [2]slot{newSlot(), newSlot()}, body: newSlot(), ticked: map[string]bool{}}
	if w.entered() {
		axes := w.session.axes()
		p.sides[0].axis = w.session.selected
		p.sides[1].axis = axes[(slices.Index(axes, w.session.selected)+1)%len(axes)]
	}
	p.all = w.button(tr("Tick all"), p.tickAll)
	p.take = w.button("", p.takeOver).primary()
	swap := w.button("", func() { p.sides[0], p.sides[1] = p.sides[1], p.sides[0]; p.fill() }).with(theme.ViewRefreshIcon()).quiet()
	swap.Text = tr("Swap")
	p.object = column(gapSmall+2, title(tr("Compare")),
		row(gapSmall, grow(p.pickers[0].Container), swap, grow(p.pickers[1].Container)),
		grow(p.body.Container), row(gapSmall, spring(), p.all, p.take))
	p.fill()
	return p
}

// compareWith goes to the page with a file beside the controller.
func (w *window) compareWith(name string, set *paramset.Set) {
	p := w.sidebar.goTo(compareTab).(*comparePage)
	axis := set.Axes()[0]
	if _, held := set.Sections[w.session.selected]; held {
		axis = w.session.selected
	}
	p.sides = [2]compareSide{{axis: axis}, {name, set, axis}}
	p.fill()
}

func (p *comparePage) content() fyne.CanvasObject { return p.object }

func (p *comparePage) update() {
	w := p.w
	if w.entered() && p.revision != w.session.revision {
		p.fill()
	}
	count := len(p.ticked)
	p.all.enable(len(p.boxes) > count)
	p.take.relabel(tr("Take the ticked ones into %s…", p.title(0)), p.take.Importance)
	p.take.enable(count > 0 && w.idle())
	setVisible(p.take, p.comparison != nil)
	setVisible(p.all, p.comparison != nil)
}

// set returns a side's values, or nil if none are chosen.
func (p *comparePage) set(side int) *paramset.Set {
	if file := p.sides[side].file; file != nil || !p.w.entered() {
		return file
	}
	return p.w.session.asSet()
}

func (p *comparePage) title(side int) string {
	if s := p.sides[side]; s.file != nil {
		return tr("the file")
	}
	if axis := p.sides[side].axis; axis != device.Global {
		return tr("axis %d", axis)
	}
	return tr("the controller's own settings")
}

func sectionName(axis device.Axis) string { return shortAxisNames([]device.Axis{axis})[0] }

func (p *comparePage) picker(index int) fyne.CanvasObject {
	w, side := p.w, &p.sides[index]
	openFile := func() {
		w.openFile(tr("Compare a file"), func(name string, set *paramset.Set) {
			axis, err := set.SectionFor(p.sides[1-index].axis)
			if err != nil {
				axis = set.Axes()[0]
			}
			*side = compareSide{name, set, axis}
			p.fill()
			w.closePanel()
		})
	}
	name, sources := heading(side.name).shortened(), []fyne.CanvasObject{w.button(tr("File…"), openFile).with(theme.FolderOpenIcon())}
	switch {
	case side.file == nil && w.entered():
		name.set(tr("The controller"))
	case side.file == nil:
		name.setIn(tr("No file yet"), inkMuted)
	case w.entered():
		sources = slices.Insert(sources, 0, fyne.CanvasObject(w.button(tr("Controller"), func() { *side = compareSide{axis: w.session.selected}; p.fill() })))
	}
	lines := []fyne.CanvasObject{row(gapSmall, append([]fyne.CanvasObject{grow(name)}, sources...)...)}
	if set := p.set(index); set != nil {
		axes := slices.DeleteFunc(set.Axes(), func(axis device.Axis) bool { return len(set.Sections[axis].Values) == 0 })
		lines = append(lines, w.oneOf(shortAxisNames(axes), slices.Index(axes, side.axis), func(i int) { side.axis = axes[i]; p.fill() }))
	}
	return card(column(gapSmall-2, lines...))
}

func (p *comparePage) fill() {
	w := p.w
	if w.entered() {
		p.revision = w.session.revision
	}
	clear(p.ticked)
	p.comparison, p.boxes = nil, map[string]*widget.Icon{}
	for side, picker := range p.pickers {
		picker.put(p.picker(side))
	}
	left, right := p.set(0), p.set(1)
	if left == nil || right == nil || p.sides[0] == p.sides[1] {
		p.body.put(card(column(0, paragraph(tr("Choose two axes, or a file on either side: a parameter set, a backup, or a file from OWISoft.")))))
		return
	}
	c, err := paramset.Compare(left, p.sides[0].axis, right, p.sides[1].axis, p.sides[0].file == nil || p.sides[1].file == nil)
	if err != nil {
		p.body.put(column(0, callout(toneCaution, sentence(err.Error()))))
		return
	}
	p.comparison = c
	p.body.put(scrollingCard(p.table(c)))
	if w.front() == page(p) {
		p.update()
	}
}

func (p *comparePage) table(c *paramset.Comparison) fyne.CanvasObject {
	const width, box = 230, 22
	var lines []fyne.CanvasObject
	if len(c.Notes) > 0 {
		lines = append(lines, smallCallout(toneInfo, strings.Join(c.Notes, " ")))
	}
	if len(c.Rows)+len(c.Sequences) == 0 && !c.OtherStage {
		return column(gapSmall, append(lines, callout(toneDone, tr("No differences.")))...)
	}
	head := func(side int, view paramset.View) fyne.CanvasObject {
		name := sectionName(p.sides[side].axis)
		if file := p.sides[side].name; file != "" {
			name = file
		}
		return fixed(width, column(0, newText(name).bold().shortened(), caption(stageName(view)).untranslated().shortened()))
	}
	lines = append(lines, padded(gapSmall, 0, row(gap, spring(), head(0, c.Left), head(1, c.Right))))
	add := func(key string, label *text, name, left, right fyne.CanvasObject, canTake bool) {
		icon := widget.NewIcon(nil)
		t := p.w.tile(padded(gapSmall, gapSmall-1, row(gap, fixed(box, icon), grow(name), fixed(width, left), fixed(width, right))), func() { p.tick(key, !p.ticked[key]) })
		if t.label = label; canTake {
			p.boxes[key] = icon
			icon.SetResource(theme.CheckButtonIcon())
		}
		lines = append(lines, rule(), t)
	}
	if c.OtherStage {
		var cells [2][]string
		for _, figure := range c.StageRows() {
			for side := range cells {
				cells[side] = append(cells[side], translate(figure[0])+": "+figure[side+1])
			}
		}
		label := newText(tr("Stage"))
		add(stageRow, label, label, caption(strings.Join(cells[0], "\n")).wrapped(), caption(strings.Join(cells[1], "\n")).in(inkPlain).wrapped(), true)
	}
	for _, r := range c.Rows {
		label := newText(translate(r.Parameter.Label))
		add(r.Parameter.Name, label, labelAndTag(label, caption(r.Parameter.Name)),
			optionalValue(r.Left, newText("")), optionalValue(r.Right, newText("").bold()), r.Right != nil)
	}
	for _, s := range c.Sequences {
		label := newText(tr("Sequence %d", s.Number))
		add(paramset.SequenceName(s.Number), label, label, sequenceView(s.Old), sequenceView(s.New).bold(), true)
	}
	return column(1, lines...)
}

func optionalValue(r *paramset.Reading, style *text) fyne.CanvasObject {
	if r == nil {
		return caption(tr("not there"))
	}
	return valueView(*r, style, "")
}

func (p *comparePage) tick(key string, ticked bool) {
	box, can := p.boxes[key]
	if !can {
		return
	}
	if delete(p.ticked, key); ticked {
		p.ticked[key] = true
		box.SetResource(theme.NewPrimaryThemedResource(theme.CheckButtonCheckedIcon()))
	} else {
		box.SetResource(theme.CheckButtonIcon())
	}
	p.update()
}

func (p *comparePage) tickAll() {
	for key := range p.boxes {
		p.tick(key, true)
	}
}

func (p *comparePage) takeOver() {
	w, into := p.w, p.sides[0]
	if into.file != nil && into.file.Model != p.comparison.Left.Model {
		w.tell(toneCaution, tr("The file is from another model. Convert it first, on the File page."))
		return
	}
	section, err := p.comparison.Take(slices.Collect(maps.Keys(p.ticked)), p.ticked[stageRow])
	switch {
	case err != nil:
		w.fail(err)
	case into.file != nil:
		w.replaceDocument(documentWith(into, section))
	default:
		s := w.session
		w.planAndReview(tr("Take values over into %s", p.title(0)), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
			before, err := s.Snapshot(ctx, []device.Axis{into.axis}, progress)
			if err != nil {
				return nil, err
			}
			return before.PlanCopy(into.axis, section), nil
		})
	}
}

// documentWith opens a file with the values as edits that are yet to be saved.
func documentWith(into compareSide, section paramset.Section) *document {
	d := newDocument(into.name, into.file)
	scope := d.scopes[into.axis]
	for name, value := range section.Values {
		scope.edits[name] = into.file.Model.Table().Find(name).FormatRaw(value)
	}
	if len(section.Sequences) > 0 {
		scope.view.Sequences = maps.Clone(scope.view.Sequences)
		maps.Copy(scope.view.Sequences, section.Sequences)
	}
	if section.Stage != nil {
		scope.view.Stage = section.Stage
	}
	if into.axis != device.Global {
		d.selected = into.axis
	}
	return d
}
