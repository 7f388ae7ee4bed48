package gui

import (
	"context"
	"reflect"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/paramset"
	"stagewright/wizard"
)

// The wizard's steps. The first four are those of wizard.Topics.
const (
	stageStep = iota
	motorStep
	switchesStep
	motionStep
	reviewStep
	firstMotionStep
)

// setupPage is the wizard of one axis. Without a controller it ends in a file.
type setupPage struct {
	w      *window
	s      *session // nil without a controller
	axis   device.Axis
	model  device.Model
	object fyne.CanvasObject

	step     int
	entry    catalog.Entry
	adopted  catalog.Entry // the entry as it was chosen, before any figure was changed
	stored   catalog.Entry // as it was last written, saved or kept
	typing   bool          // the first step shows the mechanics, not the catalog
	fromChip bool
	proposal *wizard.Proposal

	steps       []*tile
	body, extra slot
	back, next  *button
	browser     *browser
	view        setupView
}

// setupView is what one step shows and does.
type setupView struct {
	body    fyne.CanvasObject
	extras  []fyne.CanvasObject // buttons at the left
	verb    string              // of the button that goes on
	ready   func() bool
	proceed func()
	refresh func() // may be nil
}

func (w *window) newSetupPage() page {
	p := &setupPage{w: w, axis: 1, model: connect.Models()[0], body: newSlot(), extra: newSlot()}
	names := []string{tr("Stage"), tr("Motor"), tr("Switches"), tr("Motion"), tr("Review")}
	head := []fyne.CanvasObject{title(tr("Set up")), spring()}
	if w.entered() {
		p.s, p.axis, p.model = w.session, w.session.selected, w.session.Controller.Model()
		names, head[0] = append(names, tr("First motion")), title(tr("Set up axis %d", p.axis))
	} else {
		models := connect.Models()
		head[0] = row(gap, title(tr("Set up")), w.oneOf(modelNames(models), 0, func(i int) { p.model = models[i]; p.goTo(p.step) }))
	}
	var steps []fyne.CanvasObject
	for step, name := range names {
		t := w.tab(tr("%d  %s", step+1, name), func() {
			if step < p.step && p.back.Visible() && !p.back.Disabled() {
				p.goTo(step)
			}
		})
		p.steps, steps = append(p.steps, t), append(steps, t)
	}
	p.back = w.button(tr("Back"), p.goBack).with(theme.NavigateBackIcon())
	p.next = w.button("", p.goOn).primary()
	p.browser = w.newBrowser(p.propose, p.goOn)
	p.object = column(gapSmall+2, row(gap, append(head, row(2, steps...))...), grow(p.body.Container), row(gapSmall, grow(p.extra.Container), p.back, p.next))
	p.build()
	return p
}

func (p *setupPage) content() fyne.CanvasObject { return p.object }

func (p *setupPage) propose(entry catalog.Entry) *wizard.Proposal {
	var held device.Values
	if p.s != nil {
		held = p.s.scopes[p.axis].view.Values
	}
	return wizard.Propose(p.model, p.axis, entry, held)
}

func (p *setupPage) busy() bool { return p.w.task != nil || p.s != nil && p.s.motions[p.axis] != nil }

func (p *setupPage) update() {
	if p.view.refresh != nil {
		p.view.refresh()
	}
	for step, t := range p.steps {
		if t.choose(step == p.step); step > p.step {
			t.label.setIn(t.label.content, inkMuted)
		}
	}
	p.back.enable(!p.busy() && (p.step > stageStep || p.typing))
	p.next.relabel(p.view.verb, p.next.Importance)
	p.next.enable(!p.busy() && p.view.ready())
}

func (p *setupPage) goOn() {
	if !p.busy() && p.view.ready() {
		p.view.proceed()
	}
}

func (p *setupPage) goBack() {
	if p.step == stageStep {
		p.typing = false
	}
	p.goTo(max(stageStep, p.step-1))
}

// goTo shows a step. The review is made from a fresh reading of the axis.
func (p *setupPage) goTo(step int) {
	if step == reviewStep && p.s != nil {
		p.readAndPlan(func(plan *paramset.Plan) { p.show(reviewStep, p.reviewView(plan)) })
		return
	}
	p.step = step
	p.w.unfocus()
	p.w.dismiss()
	p.build()
	p.w.update()
}

func (p *setupPage) build() {
	p.proposal = p.propose(p.entry)
	switch {
	case p.step == stageStep && !p.typing:
		p.show(p.step, p.catalogView())
	case p.step < reviewStep:
		p.show(p.step, p.figuresView())
	case p.step == reviewStep:
		p.show(p.step, p.fileView())
	default:
		p.show(p.step, p.firstMotionView())
	}
}

func (p *setupPage) show(step int, view setupView) {
	p.step, p.view = step, view
	p.body.put(view.body)
	p.extra.put(row(gapSmall, view.extras...))
}

// begin starts over with an entry. One whose mechanics are whole goes straight on to its motor.
func (p *setupPage) begin(entry catalog.Entry, fromChip bool) {
	if p.busy() {
		p.w.tell(toneCaution, tr("Wait until the running action has ended, or stop it."))
		return
	}
	p.adopt(entry, fromChip)
	p.typing = fromChip || slices.ContainsFunc(p.entry.Missing(), func(f catalog.Figure) bool { return f.Topic == device.StageTopic })
	if p.typing {
		p.goTo(stageStep)
	} else {
		p.goTo(motorStep)
	}
}

// adopt keeps the changed figures if the entry is the one that was chosen before.
func (p *setupPage) adopt(entry catalog.Entry, fromChip bool) {
	if fromChip || p.fromChip || entry.Name == "" || !reflect.DeepEqual(entry, p.adopted) {
		p.entry, p.adopted, p.fromChip = p.propose(entry).Entry, entry, fromChip
	}
}

func (p *setupPage) catalogView() setupView {
	w := p.w
	typeIn := func(entry catalog.Entry) {
		p.adopt(entry, false)
		p.typing = true
		p.goTo(stageStep)
	}
	chip := w.button(tr("Read its ID chip"), p.readChip).with(theme.SearchIcon())
	adjust := w.button(tr("Change its mechanics…"), func() { entry, _ := p.browser.entry(); typeIn(entry) })
	chosen := func() bool { _, has := p.browser.entry(); return has }
	return setupView{
		body: p.browser.object, verb: tr("Next"), ready: chosen,
		extras:  []fyne.CanvasObject{chip, w.button(tr("Type it in…"), func() { typeIn(catalog.Entry{Source: tr("Typed in")}) }), adjust},
		proceed: func() { entry, _ := p.browser.entry(); p.begin(entry, false) },
		refresh: func() {
			canRead, judged := false, any(p.model)
			if p.s != nil {
				_, canRead = p.s.Controller.(device.ChipReader)
				judged = p.s.revision
			}
			p.browser.update(judged)
			setVisible(chip, canRead)
			chip.enable(w.idle())
			adjust.enable(chosen())
		},
	}
}

func (p *setupPage) readChip() {
	w := p.w
	w.start(tr("Reading the ID chip"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		entry, err := wizard.Identify(ctx, p.s.Controller, p.axis, catalog.Load(w.home))
		if err != nil {
			return nil, err
		}
		return func() { p.begin(entry, true) }, nil
	})
}

// figuresView has the entry's figures of one topic at the left, and what follows from them at the right.
func (p *setupPage) figuresView() setupView {
	w, topic, results := p.w, wizard.Topics()[p.step], newSlot()
	fill := func() {
		p.proposal = p.propose(p.entry)
		if topic == device.StageTopic {
			results.put(column(gapSmall+2, entryHead(p.entry, new(p.proposal.Verdict())), caption(tr("Source")+": "+p.entry.Source).wrapped()))
		} else {
			results.put(column(gapSmall+2, heading(tr("What the %s gets", p.model.Name())), topicView(p.proposal, topic)))
		}
	}
	changed := func() { fill(); w.update() }
	fill()
	form := w.newFigureForm(&p.entry, string(catalog.BareMotor), changed, topic)
	left := []fyne.CanvasObject{heading(p.entry.Name).untranslated().shortened(), form.body.Container}
	if topic == device.StageTopic {
		left[0] = w.textLine(tr("Name"), tr("As on its label"), &p.entry.Name, changed)
	}
	return setupView{
		body: sideBySide(gap, fixed(460, scrollingCard(column(gapSmall+2, left...))), grow(scrollingCard(results.Container))),
		verb: tr("Next"), proceed: func() { p.goTo(p.step + 1) },
		ready: func() bool {
			return form.sound() && p.entry.Name != "" &&
				!slices.ContainsFunc(p.proposal.Missing, func(f catalog.Figure) bool { return f.Topic == topic }) &&
				!slices.ContainsFunc(p.proposal.Findings[topic], func(f device.Finding) bool { return f.Severity == device.Refusal })
		},
	}
}
