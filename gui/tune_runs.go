package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"stagewright/device"
	"stagewright/internal/report"
	"stagewright/plotting"
	"stagewright/tuning"
)

// tuneRuns is the plot of all that has been measured or predicted, above the table of their metrics.
type tuneRuns struct {
	w      *window
	scope  *scope
	folder string // the unit's
	object fyne.CanvasObject
	picked func(device.Gains)

	all      []*tuneRun
	selected *tuneRun // nil while there is none
	count    int      // of the measurements so far

	chart   *chart
	table   slot
	scroll  *container.Scroll
	remarks *text
	clear   *button
}

// tuneRun is a measurement, or else a proposal.
type tuneRun struct {
	name     string
	ink      int
	gains    device.Gains
	metrics  tuning.Metrics
	response *tuning.Response // of a proposal: the one that it is to improve on
	proposal bool
	expected []tuning.Point // the model's curve; nil if there is none
	remark   string
	rejected bool // it was proposed, and did not measure better
}

func (w *window) newTuneRuns(s *scope, picked func(device.Gains)) *tuneRuns {
	const tableHeight = 104
	r := &tuneRuns{w: w, scope: s, folder: w.session.Folder, picked: picked, chart: w.newChart(), table: newSlot(), remarks: caption("").wrapped()}
	r.clear = w.button(tr("Clear"), func() { r.all, r.count = nil, 0; r.choose(nil) }).quiet()
	r.scroll = container.NewVScroll(r.table.Container)
	head := r.line(caption(tr("Response")), append([]string{tr("Gains")}, translated(tuning.MetricTitles())...), caption)
	r.object = card(column(2, grow(r.chart), r.remarks, rule(), head, fixed(tableHeight, r.scroll)))
	r.choose(nil)
	return r
}

func translated(texts []string) (all []string) {
	for _, english := range texts {
		all = append(all, translate(english))
	}
	return all
}

func (r *tuneRuns) line(name *text, cells []string, style func(string) *text) fyne.CanvasObject {
	widths := []float32{132, 90, 72, 86, 80, 92}
	objects := []fyne.CanvasObject{grow(name.wrapped())}
	for i, cell := range cells {
		objects = append(objects, fixed(widths[i], style(cell).shortened()))
	}
	return padded(gapSmall, 3, row(gapSmall, objects...))
}

func (r *tuneRuns) freeInk() (ink int) {
	for slices.ContainsFunc(r.all, func(run *tuneRun) bool { return run.ink == ink }) {
		ink++
	}
	return ink
}

// measuredWith returns the newest response of a test with those gains, and the newest few with others.
func (r *tuneRuns) measuredWith(test tuning.Test, gains device.Gains) (same *tuning.Response, others []*tuning.Response) {
	const mostOthers = 2 // each one lengthens the fit
	for _, run := range slices.Backward(r.all) {
		switch {
		case run.proposal || run.response.Test.Kind != test.Kind || run.response.Test.Size != test.Size:
		case run.gains == gains && same == nil:
			same = run.response
		case run.gains != gains && len(others) < mostOthers:
			others = append(others, run.response)
		}
	}
	return same, others
}

// addMeasured judges a response against that of the axis's own gains. It takes the place of the proposal that it tries.
func (r *tuneRuns) addMeasured(response *tuning.Response, own device.Gains) {
	r.keepForReport(response)
	r.count++
	run := &tuneRun{name: tr("Run %d", r.count), ink: r.freeInk(), gains: response.Loop.Gains, metrics: response.Metrics, response: response}
	if response.Test.Kind == tuning.Move {
		run.name = tr("Run %d, move", r.count)
	}
	better := false
	if before, _ := r.measuredWith(response.Test, own); before != nil && run.gains != own {
		better, run.remark = tuning.Better(response, before)
		run.remark = map[bool]string{true: tr("Better than the axis's gains."), false: tr("Not better than the axis's gains.")}[better] + " " + translate(run.remark)
	}
	if i := slices.IndexFunc(r.all, func(p *tuneRun) bool {
		return p.proposal && p.gains == run.gains && p.response.Test.Size == response.Test.Size && response.Test.Kind == tuning.Step
	}); i >= 0 {
		run.name, run.ink, run.expected, run.rejected = run.name+", "+strings.ToLower(r.all[i].name), r.all[i].ink, r.all[i].expected, !better
		r.all = slices.Delete(r.all, i, i+1)
	}
	r.all = append(r.all, run)
	r.choose(run)
	r.scroll.ScrollToBottom()
}

func (r *tuneRuns) keepForReport(response *tuning.Response) {
	folder, view := r.folder, r.scope.view.With(nil) // a copy, for another goroutine
	r.w.quietly(func() func() {
		err := report.KeepStep(folder, response, view)
		return func() {
			if err != nil {
				r.w.tell(toneCaution, sentence(err.Error()))
			}
		}
	})
}

// addProposals replaces the earlier ones, and lays the model's curve over the run that it was fitted to.
func (r *tuneRuns) addProposals(before *tuning.Response, model *tuning.Model, fitted tuning.Prediction, proposals []tuning.Proposal) {
	r.all = slices.DeleteFunc(r.all, func(run *tuneRun) bool { return run.proposal })
	shown := r.all[slices.IndexFunc(r.all, func(run *tuneRun) bool { return run.response == before })]
	quality := tr("The model fits to %.0f %%.", 100*model.Quality)
	if shown.expected, shown.remark = fitted.Curve, quality; len(proposals) == 0 {
		r.w.tell(toneCaution, strings.TrimSpace(translate(model.Poor)+" "+tr("Nothing is proposed.")))
	}
	for _, p := range proposals {
		run := &tuneRun{
			name: sentenceCase(translate(string(p.Style))), ink: r.freeInk(), gains: p.Gains, metrics: p.Metrics, response: before, proposal: true, expected: p.Curve,
			remark: quality + " " + tr("This is a prediction: try the gains, and keep them if they measure better."),
		}
		if r.all = append(r.all, run); p.Style == tuning.Balanced {
			shown = run
		}
	}
	r.choose(shown)
	r.picked(shown.gains)
	r.scroll.ScrollToBottom()
}

// keepable returns the selected measurement, if its gains may take the place of the axis's own.
func (r *tuneRuns) keepable(own device.Gains) *tuning.Response {
	if run := r.selected; run != nil && !run.proposal && !run.rejected && run.gains != own {
		return run.response
	}
	return nil
}

func (r *tuneRuns) choose(selected *tuneRun) {
	r.selected = selected
	var rows []fyne.CanvasObject
	for _, run := range r.all {
		name := newText(run.name).sized(sizeBody - 1)
		if run.proposal {
			name.content = tr("%s, predicted", run.name)
		}
		cells := append([]string{gainsText(run.gains)}, translated(run.metrics.Texts(r.scope.view, "≈ %s"))...)
		t := r.w.tile(r.line(name, cells, func(cell string) *text { return newText(cell).sized(sizeSmall) }), func() { r.choose(run); r.picked(run.gains); r.w.update() })
		t.label, rows = name, append(rows, t)
		t.choose(run == selected)
	}
	r.table.put(column(0, rows...))
	r.remarks.set(r.remarkOn(selected))
	r.draw(nil)
}

func (r *tuneRuns) remarkOn(run *tuneRun) string {
	switch {
	case run == nil:
		return tr("Try the axis's gains to see its response, or let gains be proposed. Click a run to return to its gains.")
	case run.proposal:
		return run.remark
	}
	m := run.response
	remarks := []string{run.remark, tr("%.0f samples a second, merged from %d runs of %.0f.", m.SampleRate, m.Runs, m.LineRate)}
	if run.gains.I == 0 {
		remarks = append(remarks, tr("Without an integral gain, a constant load leaves an error."))
	}
	if peak := m.Metrics.PeakError; peak != nil {
		remarks = append(remarks, tr("The following error is %s at most.", tuning.LengthText(*peak, r.scope.view)))
	}
	return strings.TrimSpace(strings.Join(append(remarks, translated(m.Notes)...), " "))
}

// draw shows the selected run with its samples, over the curves of the others; or the samples of a run under way.
func (r *tuneRuns) draw(underWay []tuning.Point) {
	view := r.scope.view
	unit, _ := view.Unit()
	charts := []plotting.Chart{{X: plotting.Axis{Label: tr("Time"), Unit: "ms"}, Y: plotting.Axis{Label: tr("Position from the start"), Unit: unit}}}
	if r.selected != nil {
		charts = r.selected.response.Charts(view)
		charts[0].Title, charts[0].Series = "", nil
	}
	add := func(series ...plotting.Series) { charts[0].Series = append(charts[0].Series, series...) }
	for _, run := range r.all {
		inFocus := run.response == r.selected.response && underWay == nil // a proposal's is the run that it was fitted to
		if !run.proposal {
			series := run.response.Position.Series(view, run.name, run.ink, true)
			if !inFocus {
				series = series[len(series)-1:]
			}
			add(series...)
		}
		if inFocus && run.expected != nil || run.proposal {
			label := map[bool]string{true: run.name, false: tr("Model")}[run.proposal]
			add(plotting.Series{Label: label, Style: plotting.Dashed, Ink: run.ink, Points: tuning.InUnits(run.expected, view)})
		}
	}
	if underWay != nil {
		add(plotting.Series{Label: tr("Samples"), Style: plotting.Dots, Ink: r.freeInk(), Points: tuning.InUnits(underWay, view)})
	}
	r.chart.set(charts...)
}
