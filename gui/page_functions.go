package gui

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/paramset"
)

// functionsPage offers what the controller declares in its device.Repertoire.
type functionsPage struct {
	w      *window
	s      *session
	axis   device.Axis
	object fyne.CanvasObject

	body  slot
	state *text
	rows  []*functionRow // of the group that is shown
}

// functionRow is one function, with its arguments and its last result.
type functionRow struct {
	device.Function
	object fyne.CanvasObject
	typed  map[string]func() string // by argument
	units  map[*text]device.Quantity
	run    *button
	result *text
	busy   bool
}

func functionGroups(model device.Model) (groups []string) {
	for _, f := range model.(device.Repertoire).Functions() {
		if !slices.Contains(groups, f.Group) {
			groups = append(groups, f.Group)
		}
	}
	return groups
}

func (w *window) newFunctionsPage() page {
	s := w.session
	p := &functionsPage{w: w, s: s, axis: s.selected, body: newSlot(), state: caption("").shortened()}
	var tabs []fyne.CanvasObject
	groups, rows := functionGroups(s.model), map[string][]*functionRow{}
	for _, f := range s.model.(device.Repertoire).Functions() {
		rows[f.Group] = append(rows[f.Group], p.newRow(f))
	}
	show := func(shown int) {
		var lines []fyne.CanvasObject
		p.rows = rows[groups[shown]]
		for _, r := range p.rows {
			lines = append(lines, rule(), r.object)
		}
		for i, t := range tabs {
			t.(*tile).choose(i == shown)
		}
		p.update()
		p.body.put(scrollingCard(column(gapSmall+2, lines[1:]...)))
	}
	for i, group := range groups {
		tabs = append(tabs, w.tab(translate(group), func() { show(i) }))
	}
	show(0)
	p.object = column(gapSmall, title(tr("Functions of axis %d", p.axis)), row(2, tabs...), grow(p.body.Container), p.state)
	return p
}

func (p *functionsPage) newRow(f device.Function) *functionRow {
	const fieldsWidth = 360
	w := p.w
	r := &functionRow{Function: f, typed: map[string]func() string{}, units: map[*text]device.Quantity{}, result: newText("").in(inkAccent).wrapped()}
	r.run = w.button(tr("Run"), func() { p.askAndRun(r) })
	tag, warning := f.Commands, ""
	if f.Global {
		tag += "  ·  " + tr("whole controller")
	}
	switch {
	case f.Loses != "":
		r.run.Text = tr("Run…")
	case f.Nature == device.Endless:
		r.run.Text, warning = tr("Start"), tr("Runs until you press STOP, and may run on if this program or the cable fails.")
	case f.Nature == device.Mode:
		r.run.Text, warning = tr("Switch on"), tr("Stays on until you press STOP, also after this program has closed.")
	}
	var fields []fyne.CanvasObject
	for _, a := range f.Arguments {
		fields = append(fields, row(gapSmall, fixed(96, caption(translate(a.Label)).wrapped()), grow(p.argumentField(r, a, fieldsWidth-100))))
	}
	caution := caption(warning).in(inkCaution).wrapped()
	setVisible(caution, warning != "")
	r.result.Hide()
	words := column(0, labelAndTag(newText(f.Label).bold(), caption(tag)), caption(translate(f.Help)).wrapped(), caution, r.result)
	r.object = row(gap, grow(words), fixed(fieldsWidth, column(gapSmall-2, fields...)), fixed(120, r.run))
	return r
}

func (p *functionsPage) argumentField(r *functionRow, a device.Argument, width float32) fyne.CanvasObject {
	if len(a.Choices) > 0 {
		var labels []string
		for _, choice := range a.Choices {
			labels = append(labels, translate(choice.Label))
		}
		chosen := 0
		r.typed[a.Name] = func() string { return a.Choices[chosen].Word }
		return flowing(width, gapSmall-2, p.w.oneOf(labels, 0, func(i int) { chosen = i }).Objects...)
	}
	field, unit := p.w.entry(map[bool]string{true: tr("Optional")}[a.Optional]), newText("").in(inkMuted)
	field.OnSubmitted = func(string) { p.w.unfocus() }
	r.units[unit] = a.Quantity
	r.typed[a.Name] = func() string { return withUnit(field.number(), unit.content) }
	return row(gapSmall, grow(field), fixed(74, unit))
}

func (p *functionsPage) content() fyne.CanvasObject { return p.object }

func (p *functionsPage) update() {
	scope := p.s.scopes[p.axis]
	p.state.set(tr("Axis %d at %s: %s", p.axis, scope.view.PositionText(scope.status.Position), translate(scope.status.Sentence)))
	for _, r := range p.rows {
		for label, quantity := range r.units {
			symbol, _ := scope.view.UnitOf(quantity)
			label.set(symbol)
		}
		switch {
		case r.Loses != "":
			r.run.enable(p.w.idle())
		case r.Nature == device.Instant:
			r.run.enable(p.w.task == nil && !r.busy)
		default:
			r.run.enable(p.w.free())
		}
	}
}

func (p *functionsPage) askAndRun(r *functionRow) {
	typed := map[string]string{}
	for name, text := range r.typed {
		typed[name] = text()
	}
	arguments, err := p.s.scopes[p.axis].view.ParseArguments(r.Function, typed)
	switch {
	case err != nil:
		p.w.fail(err)
	case r.Loses != "":
		explanation := translate(r.Loses) + " " + tr("A backup is taken first.")
		if p.w.unwritten() > 0 {
			explanation += " " + tr("Edits that have not been written may be lost.")
		}
		p.w.confirm(translate(r.Label)+"?", explanation, tr("Back up and run"), func() { p.run(r, arguments) })
	default:
		p.run(r, arguments)
	}
}

func (p *functionsPage) run(r *functionRow, arguments map[string]float64) {
	w, s, axis := p.w, p.s, p.axis
	if r.Global {
		axis = device.Global
	}
	var result device.Performance
	perform := func(ctx context.Context, progress paramset.Progress, watch func(device.Progress)) (err error) {
		result, _, err = s.Perform(ctx, axis, r.Function, arguments, progress, watch)
		return err
	}
	done := func() { p.showResult(r, result) }
	r.result.Hide()
	switch {
	case r.Loses != "":
		w.start(translate(r.Label), func(ctx context.Context, progress paramset.Progress) (func(), error) {
			if err := perform(ctx, progress, func(now device.Progress) {
				w.post(func() { w.task.label = strings.TrimSuffix(translate(now.Sentence), ".") }) // it may ask for a key on the unit
			}); err != nil {
				return nil, err
			}
			catchUp := s.readAgain(s.Everything(), !result.Restarted)
			return func() { catchUp(); done() }, nil
		})
	case r.Nature == device.Instant: // it may run beside a motion, as the reading of a trigger does
		r.busy = true
		w.dismiss()
		w.besideMotions(func(ctx context.Context) error { return perform(ctx, nil, nil) }, func(err error) {
			if r.busy = false; err != nil {
				w.fail(err)
			} else {
				done()
			}
		})
	default:
		w.act(func(ctx context.Context, _ device.Axis, watch func(device.Progress)) error {
			return perform(ctx, nil, watch)
		}, done)
	}
}

func (p *functionsPage) showResult(r *functionRow, result device.Performance) {
	w, s := p.w, p.s
	var lines []string
	for _, line := range result.Sentences {
		lines = append(lines, translate(line))
	}
	for _, m := range result.Measured {
		lines = append(lines, translate(m.Label)+": "+s.scopes[p.axis].view.MeasuredText(m))
	}
	if len(lines) == 0 {
		lines = []string{tr("Done.")}
	}
	r.result.set(strings.Join(lines, "\n"))
	setVisible(r.result, true)
	switch {
	case result.Restarted:
		w.reconnect(result.Baud, func() { w.tell(toneDone, strings.Join(lines, " ")) })
	case len(result.Proposed) > 0:
		w.planAndReview(translate(r.Label), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
			return s.PlanValues(ctx, result.Proposed, progress)
		})
	}
}
