package gui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/paths"
	"stagewright/internal/units"
	"stagewright/plotting"
)

// pathPage edits, checks, uploads and runs a path.
type pathPage struct {
	w      *window
	s      *session
	object fyne.CanvasObject

	draft    pathDraft
	name     string           // of its file
	unsaved  bool             // the draft has been typed in since
	table    []device.Segment // shown in the draft's place; nil while the draft is
	fromHere bool
	held     []device.Segment // what the controller was last seen to hold

	edits     int // counts the changes of all the above that a plan depends on
	checked   pathCheck
	checking  bool
	keptEdits int          // edits when the draft was last kept in the data folder
	following bool         // a run is under way
	ran       *paths.Plan  // of the last run, until the next edit
	trail     *paths.Trail // of that run
	drawn     string       // what the chart was drawn from

	editor            *pathEditor
	listing           *tableListing
	left, remark      slot
	remarked          string
	heading, summary  *text
	tolerance         *entry
	toleranceUnit     *text
	options           fyne.CanvasObject
	plane             *plane
	chart             *chart
	pins              *pinLayer
	files             buttonGroup
	save, read, power *button
	upload, run       *button
}

// pathCheck is what came of planning the page's path.
type pathCheck struct {
	edits int
	rig   string // as rigState gave it
	path  *paths.Path
	plan  *paths.Plan
	err   error
}

func (w *window) newPathPage() page {
	s := w.session
	p := &pathPage{
		w: w, s: s, left: newSlot(), remark: newSlot(), chart: w.newChart(), checked: pathCheck{edits: -1},
		heading: title("").shortened(), summary: caption("").shortened(), tolerance: w.entry(tr("Auto")), toleranceUnit: caption(""),
	}
	p.draft = pathDraft{
		columns: []paths.Column{{Axis: 1}, {Axis: 2}},
		rows:    []draftRow{{kind: paths.Point, cells: [pathCells]string{"0", "0"}}, {kind: paths.Line, cells: [pathCells]string{"0", "0"}}},
	}
	p.editor = w.newPathEditor(&p.draft, func() { p.unsaved = true; p.edited() })
	p.pins = newPinLayer(p.chart)
	p.listing = w.newTableListing(func() { p.showTable(nil) })
	p.plane = w.newPlane(func() { p.chart.showAll(); p.update() })
	p.tolerance.OnChanged = func(string) { p.edited() }
	p.tolerance.OnSubmitted = func(string) { w.unfocus() }
	p.options = row(gapSmall,
		w.oneOf([]string{tr("As written"), tr("From here")}, 0, func(i int) { p.fromHere = i == 1; p.edited() }),
		padded(gapSmall/2, 0, caption(tr("Tolerance"))), fixed(76, p.tolerance), p.toleranceUnit)
	p.save = w.button(tr("Save…"), p.saveFile)
	p.read = w.button(tr("Read back"), p.readBack).with(theme.DownloadIcon())
	p.power = w.button(tr("Power on"), func() { w.powerOnAll(p.checked.plan.Axes) })
	p.upload = w.button(tr("Upload…"), p.offerUpload).with(theme.UploadIcon())
	p.run = w.button(tr("Run"), p.runOrStop)
	p.object = column(gap-2,
		row(gapSmall, grow(p.heading), p.read, p.files.add(w.button(tr("Example"), p.openExample)), p.files.add(w.button(tr("Open…"), p.openFile)), p.save),
		grow(sideBySide(gap-2,
			fixed(526, card(p.left.Container)),
			grow(card(column(gapSmall, grow(p.pins.overChart()), p.remark.Container, row(gapSmall, p.plane.object, spring(), p.chart.exportButton("path"))))))),
		row(gapSmall, p.options, grow(padded(gapSmall, 0, p.summary)), p.power, p.upload, fixed(104, p.run)))
	p.editor.fill()
	p.left.put(p.editor.object)
	p.recallDraft()
	return p
}

func (p *pathPage) runner() device.PathRunner { return p.s.Controller.(device.PathRunner) }

// rebind forgets the table, which a power cycle may have erased.
func (p *pathPage) rebind() { p.held = nil }

func (p *pathPage) content() fyne.CanvasObject { return p.object }

func (p *pathPage) edited() {
	if p.edits++; !p.following {
		p.ran = nil
	}
	p.update()
}

// rigState changes with all that a plan takes from the axes.
func (p *pathPage) rigState() string {
	state := fmt.Sprint(p.s.revision)
	for _, axis := range p.s.axes() {
		scope := p.s.scopes[axis]
		state += fmt.Sprintf(" %p %v %v", scope.view.Stage, scope.status.Referenced, scope.status.State == device.Disabled)
		if p.fromHere || p.table != nil {
			state += fmt.Sprint(" ", scope.status.Position)
		}
	}
	return state
}

// check plans off the UI thread, one plan at a time.
func (p *pathPage) check() {
	state := p.rigState()
	if p.checking || p.checked.edits == p.edits && (p.checked.rig == state || len(p.s.motions) > 0) {
		return
	}
	p.checking = true
	c := pathCheck{edits: p.edits, rig: state}
	rig, draft, table, tolerance, fromHere := p.s.rig(), p.draft.clone(), p.table, p.tolerance.number(), p.fromHere
	keep := p.keptEdits != p.edits
	p.w.quietly(func() func() {
		var notKept error
		if table != nil {
			c.plan, c.err = paths.PlanTable(table, rig)
		} else if c.path, c.err = draft.path(rig); c.err == nil {
			if keep {
				notKept = p.keepDraft(c.path)
			}
			options := paths.Options{FromHere: fromHere}
			if options.Tolerance, c.err = typedAmount(tolerance, draft.unit(rig, 0), 0); c.err == nil {
				c.plan, c.err = c.path.Plan(rig, options)
			}
		} else {
			c.path = nil
		}
		return func() {
			p.checking, p.checked, p.keptEdits, p.editor.faulty = false, c, c.edits, -1
			if row, is := errors.AsType[*paths.RowError](c.err); is {
				p.editor.faulty = row.Index
			}
			p.editor.label(rig)
			p.toleranceUnit.set(unitWord(draft.unit(rig, 0)))
			if notKept != nil {
				p.w.tell(toneCaution, sentence(notKept.Error()))
			}
		}
	})
}

// sendable returns the table that an upload would send, or nil. One that was kept always goes back.
func (p *pathPage) sendable() []device.Segment {
	if plan := p.checked.plan; p.table == nil && p.checked.edits == p.edits && plan != nil && plan.Err() == nil {
		return plan.Table
	}
	return p.table
}

func (p *pathPage) uploaded() bool {
	return p.sendable() != nil && paths.SameTable(p.sendable(), p.held)
}

func (p *pathPage) canRun() bool {
	plan := p.checked.plan
	return p.uploaded() && p.checked.edits == p.edits && plan != nil && plan.Err() == nil && p.w.canMoveAll(plan.Axes)
}

func (p *pathPage) update() {
	p.check()
	plan, idle := p.checked.plan, p.w.idle() && p.s.lost == nil
	switch {
	case p.table != nil:
		p.heading.set(tr("Path table"))
	case p.name == "":
		p.heading.set(tr("Path"))
	case p.unsaved:
		p.heading.set(tr("Path  ·  %s, edited", p.name))
	default:
		p.heading.set(tr("Path  ·  %s", p.name))
	}
	summary := ""
	if plan != nil && plan.Table != nil {
		summary = plural(len(plan.Table), "1 segment", "%d segments") + ", " + units.Decimals(plan.Duration().Seconds(), 1) + " s"
		if plan.Tolerance > 0 {
			summary += ", " + tr("within %s", units.Fine(units.Significant(plan.Tolerance, 2), plan.Unit))
		}
	}
	p.summary.set(summary)
	setVisible(p.options, p.table == nil)
	p.files.enable(p.w.idle())
	p.save.enable(p.table != nil || p.checked.path != nil && p.checked.edits == p.edits)
	p.read.enable(idle)
	setVisible(p.power, plan != nil && len(p.s.unpowered(plan.Axes)) > 0)
	p.power.enable(idle)
	p.upload.enable(idle && p.sendable() != nil)
	p.run.enable(p.following || p.canRun())
	switch {
	case p.following:
		p.run.relabel(tr("Stop"), widget.MediumImportance)
	case p.uploaded():
		p.upload.relabel(p.upload.Text, widget.MediumImportance)
		p.run.relabel(tr("Run"), widget.HighImportance)
	default:
		p.upload.relabel(p.upload.Text, widget.HighImportance)
		p.run.relabel(tr("Run"), widget.MediumImportance)
	}
	if t, message := p.verdict(); message != p.remarked {
		p.remarked = message
		p.remark.put(smallCallout(t, message))
	}
	p.draw()
}

// verdict returns what matters most about the path now.
func (p *pathPage) verdict() (tone, string) {
	plan := p.checked.plan
	switch {
	case p.following:
		return toneInfo, tr("Going to the start, then along the path.")
	case p.edits == 0:
		return toneInfo, tr("Type the rows, open a CSV file, or try the example.")
	case p.checked.err != nil:
		return toneCaution, sentence(p.checked.err.Error())
	case plan == nil:
		return toneInfo, tr("Checking…")
	}
	refusal := slices.IndexFunc(plan.Findings, func(f device.Finding) bool { return f.Severity == device.Refusal })
	if refusal >= 0 {
		return toneCaution, tr("It cannot run. %s", plan.Findings[refusal].Text)
	}
	var lines []string
	if hindrance := p.s.hindrance(plan.Axes); hindrance != "" {
		lines = append(lines, hindrance)
	}
	for _, finding := range plan.Findings {
		lines = append(lines, finding.Text)
	}
	switch {
	case len(lines) > 0:
		return toneCaution, strings.Join(lines, "\n")
	case paths.SameTable(plan.Table, p.held):
		return toneDone, tr("The controller holds this path. It is ready to run.")
	}
	return toneDone, tr("It keeps within the speed and acceleration limits, and the travel. Upload it to run it.")
}

func (p *pathPage) draw() {
	plan, across, up := p.checked.plan, p.plane.across, p.plane.up
	if p.ran != nil {
		plan = p.ran
	}
	x, y := p.s.scopes[across], p.s.scopes[up]
	pins := []pin{{at: planePoint(x, y, nil), label: tr("Now"), solid: true}}
	if plan != nil {
		pins = slices.Insert(pins, 0, pin{at: planePoint(x, y, plan.Start), label: tr("Start point")})
	} else if p.checked.path != nil && p.edits > 0 {
		pins = nil // the chart is not in the stages' units
	}
	defer p.pins.set(pins...)
	state := fmt.Sprintf("%p %p %p %d %d", plan, p.ran, p.checked.path, across, up)
	if p.ran != nil {
		state += fmt.Sprint(" ", x.status.Position, y.status.Position)
	}
	halfTyped := plan == nil && p.checked.path == nil && p.table == nil && p.drawn != "" // the last picture stays
	if state == p.drawn || halfTyped {
		return
	}
	p.drawn = state
	plot := plotting.Chart{X: planeAxis(x), Y: planeAxis(y), Series: []plotting.Series{inView(planePoint(x, y, nil))}}
	if plan != nil {
		plot = plan.Chart(across, up)
		plot.Series = plot.Series[:1] // a pin marks the start
		if p.ran != nil {
			plot.Series = append(plot.Series, p.trail.Series(p.s.rig(), across, up))
		}
	} else if p.checked.path != nil && p.edits > 0 { // it doesn't fit this controller, but can be looked at
		plot, _ = p.checked.path.Chart(0, 1)
	}
	for i := range plot.Series {
		plot.Series[i].Label = translate(plot.Series[i].Label)
	}
	p.chart.set(plot)
}
