package gui

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/units"
)

// movePage shows one axis and moves it.
type movePage struct {
	w      *window
	s      *session
	axis   *scope
	object fyne.CanvasObject

	name, position, unit, detail *text
	state, explanation           *text
	power, release               *button
	noStage                      fyne.CanvasObject
	drawing                      *stageDrawing
	plot                         *tracePlot
	controls                     *moveControls
}

func (w *window) newMovePage() page {
	s := w.session
	p := &movePage{
		w: w, s: s, axis: s.current(),
		name: heading("").shortened(), position: newText("").sized(sizeReadout), unit: newText("").sized(sizeTitle).in(inkMuted),
		detail: caption("").shortened(), state: newText("").bold(), explanation: newText("").wrapped(),
		drawing: newStageDrawing(), plot: newTracePlot(),
	}
	p.power = w.button("", p.togglePower)
	p.release = w.button(tr("Release the switch"), func() { w.act(s.Controller.Release, nil) }).primary()
	p.controls = w.newMoveControls()
	p.noStage = callout(toneInfo, tr("The stage is not known yet, so positions are in counts."), row(gapSmall,
		w.button(tr("Import a file…"), w.importFile),
		w.button(tr("Describe it…"), func() { w.sidebar.goTo(parametersTab).(*parametersPage).showGroup(stageGroup) }),
		w.button(tr("Set it up…"), func() { w.sidebar.goTo(setupTab) }).primary()))
	readout := column(0, p.name, sideBySide(gapSmall+2, p.position, column(0, spring(), padded(0, gapSmall+1, p.unit))), p.detail)
	p.object = column(gap-2,
		card(column(gapSmall+2,
			sideBySide(gapLarge, fixed(330, readout), grow(p.drawing)),
			rule(),
			row(gap, p.state, grow(p.explanation), p.release, fixed(154, p.power)))),
		p.controls.object,
		grow(card(p.plot)),
		p.noStage)
	return p
}

func (p *movePage) togglePower() {
	do := p.s.Controller.PowerOn
	if p.axis.status.Powered {
		do = p.s.Controller.PowerOff
	}
	p.w.act(func(ctx context.Context, axis device.Axis, _ func(device.Progress)) error { return do(ctx, axis) }, nil)
}

func (p *movePage) content() fyne.CanvasObject { return p.object }
func (p *movePage) keyDown(key fyne.KeyName)   { p.controls.keyDown(key) }
func (p *movePage) keyUp(key fyne.KeyName)     { p.controls.keyUp(key) }

func (p *movePage) update() {
	status, view := p.axis.status, p.axis.view
	symbol, perUnit := view.Unit()
	p.name.set(axisName(status.Axis) + "  ·  " + stageName(view))
	p.position.setIn(view.PositionNumber(status.Position), p.s.liveInk())
	p.unit.set(unitWord(symbol))
	reference := tr("Not referenced")
	if status.Referenced {
		reference = tr("Referenced")
	}
	speed := units.Significant(p.axis.trace.speed()/perUnit, 2) // it comes from positions, so more digits would be noise
	p.detail.set(reference + "  ·  " + units.Join(units.Number(speed), symbol+"/s"))

	p.state.setIn(p.s.stateOf(p.axis))
	switch explanation := translate(status.Sentence); {
	case p.s.lost != nil:
		p.explanation.set(tr("The controller doesn't answer. Check its cable and its power; the window keeps trying."))
	case explanation == p.state.content+".":
		p.explanation.set("")
	default:
		p.explanation.set(explanation)
	}
	switch {
	case status.Powered:
		p.power.relabel(tr("Power off"), widget.MediumImportance)
	case status.Remedy == device.RemedyPowerOn:
		p.power.relabel(tr("Power on"), widget.HighImportance)
	default:
		p.power.relabel(tr("Power on"), widget.MediumImportance)
	}
	p.power.enable(p.w.free() && status.State != device.Disabled)
	setVisible(p.release, status.Remedy == device.RemedyRelease)
	p.release.enable(p.w.free())
	setVisible(p.noStage, view.Stage == nil && !p.w.notice.Visible())
	p.drawing.set(status, view)
	p.plot.set(&p.axis.trace, unitWord(symbol), perUnit)
	p.controls.update()
}
