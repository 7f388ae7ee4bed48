package gui

import (
	"context"
	"errors"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/paramset"
	"stagewright/wizard"
)

// firstMotion is the wizard's last step: the list of checks, the live stage, and what to do next.
type firstMotion struct {
	*setupPage
	scope *scope

	results  map[wizard.Step]wizard.Result
	found    *wizard.Fault
	passed   bool
	list     slot
	prompt   slot
	position *text
	drawing  *stageDrawing
	starters buttonGroup // of the prompt; enabled while nothing runs
}

func (p *setupPage) firstMotionView() setupView {
	m := &firstMotion{
		setupPage: p, scope: p.s.scopes[p.axis], results: map[wizard.Step]wizard.Result{},
		list: newSlot(), prompt: newSlot(), position: newText("").sized(28), drawing: newStageDrawing(),
	}
	m.invite(nil)
	m.listChecks()
	return setupView{
		body: sideBySide(gap, fixed(340, scrollingCard(m.list.Container)),
			grow(column(gap, card(column(0, m.position, m.drawing)), grow(scrollingCard(m.prompt.Container))))),
		verb: tr("Go to Move"), ready: func() bool { return m.passed },
		proceed: m.finish,
		refresh: func() {
			m.position.set(m.scope.view.PositionText(m.scope.status.Position))
			m.drawing.set(m.scope.status, m.scope.view)
			m.starters.enable(p.w.idle() && p.s.lost == nil)
		},
	}
}

// finish leaves the wizard ready for the next stage.
func (m *firstMotion) finish() {
	m.typing = false
	m.goTo(stageStep)
	m.w.sidebar.goTo(moveTab)
}

func (m *firstMotion) listChecks() {
	var lines []fyne.CanvasObject
	for _, check := range []struct {
		step       wizard.Step
		name, plan string
	}{
		{wizard.SwitchesStep, tr("Switches at rest"), tr("They are read before anything moves.")},
		{wizard.MoveStep, tr("A little each way"), tr("Slow and short.")},
		{wizard.ConfirmStep, tr("Direction and distance"), tr("You watch the stage, and confirm.")},
		{wizard.ReferenceStep, tr("Reference"), tr("It finds its zero.")},
		{wizard.TravelStep, tr("Travel"), tr("If you wish, afterwards.")},
	} {
		look, words := tone{icon: theme.IconNameRadioButton, ink: inkMuted}, check.plan
		switch result, done := m.results[check.step]; {
		case m.found != nil && m.found.Step == check.step:
			look, words = toneFault, m.found.Name+"."
		case done && result.Skipped:
			look, words = toneCaution, result.Text
		case done:
			look, words = toneDone, result.Text
		case check.step == wizard.TravelStep && m.proposal.Measure == nil:
			continue
		}
		lines = append(lines, sideBySide(gapSmall+2, column(0, widget.NewIcon(look.resource())), grow(column(0, newText(check.name), caption(words).wrapped()))))
	}
	m.list.put(column(gap, slices.Insert(lines, 0, fyne.CanvasObject(heading(m.entry.Name).untranslated().shortened()))...))
}

func (m *firstMotion) say(head *text, words string, controls ...fyne.CanvasObject) {
	m.prompt.put(column(gapSmall+2, head.wrapped(), newText(words).wrapped(), row(gapSmall, controls...)))
}

func (m *firstMotion) starter(label string, tapped func()) *button {
	return m.starters.add(m.w.button(label, tapped))
}

func (m *firstMotion) check() wizard.Check {
	w := m.w
	return wizard.Check{
		Controller: m.s.Controller, Proposal: m.proposal, Ask: m.askUser,
		Done: func(result wizard.Result) {
			w.post(func() {
				m.results[result.Step] = result
				m.listChecks()
			})
		},
		Watch: func(now device.Status) {
			read := time.Now()
			w.post(func() {
				m.scope.status = now
				m.scope.trace.add(read, now.Progress)
			})
		},
	}
}

// invite asks for the yes without which nothing moves. It takes why the last try ended, if there was one.
func (m *firstMotion) invite(ended error) {
	head := heading(tr("Ready for the first motion?"))
	if ended != nil {
		head = heading(tr("The first motion was stopped. Try again?"))
	}
	m.say(head, m.check().Outline()+" "+tr("Keep the stage clear and watch it. STOP or Esc ends it at any time."),
		m.starter(tr("Yes, move the stage"), m.run).primary())
}

func (m *firstMotion) run() {
	clear(m.results)
	m.passed = false
	m.move(func(ctx context.Context, check wizard.Check) error { return check.Run(ctx) }, m.congratulate)
}

// move runs a part of the check as the axis's motion, so that STOP ends it.
func (m *firstMotion) move(part func(context.Context, wizard.Check) error, done func()) {
	w, check := m.w, m.check()
	m.found = nil
	m.listChecks()
	m.sayMoving()
	w.act(func(ctx context.Context, _ device.Axis, _ func(device.Progress)) error {
		err := part(ctx, check)
		found, isFault := errors.AsType[*wizard.Fault](err)
		w.post(func() {
			if isFault {
				m.explain(found)
			} else if err != nil {
				m.passed = false
				m.invite(err)
			}
		})
		if isFault && err.Error() == found.Error() { // anything more says that the motor could not be switched off
			return errShown
		}
		return err
	}, done)
}

func (m *firstMotion) sayMoving() {
	m.say(heading(tr("Watch the stage")), tr("STOP or Esc ends the motion at any time."))
}

func (m *firstMotion) askUser(ctx context.Context, question wizard.Question) (wizard.Answer, error) {
	w, answers := m.w, make(chan wizard.Answer, 1)
	answer := func(a wizard.Answer) {
		select {
		case answers <- a:
			m.sayMoving()
		default:
		}
	}
	w.post(func() {
		var buttons []fyne.CanvasObject
		for _, option := range question.Options {
			buttons = append(buttons, w.button(translate(option.Label), func() { answer(wizard.Answer{Reply: option.Reply}) }))
		}
		lines := []fyne.CanvasObject{heading(question.Text).wrapped(), row(gapSmall, buttons...)}
		if question.Unit != "" {
			seen := w.entry("")
			seen.OnSubmitted = func(string) { answer(wizard.Answer{Distance: seen.number()}) }
			lines = append(lines, row(gapSmall, caption(tr("The right way, but another distance:")), fixed(90, seen), caption(unitWord(question.Unit)),
				w.button(tr("That far"), func() { seen.OnSubmitted("") })))
		}
		m.prompt.put(column(gap, lines...))
	})
	select {
	case a := <-answers:
		return a, nil
	case <-ctx.Done():
		return wizard.Answer{}, context.Cause(ctx)
	}
}

func (m *firstMotion) explain(found *wizard.Fault) {
	m.found, m.passed = found, false
	m.listChecks()
	controls := []fyne.CanvasObject{m.starter(tr("Check again"), func() { m.invite(nil) })}
	if found.Figure != "" {
		controls = append(controls, m.starter(tr("Change the set-up…"), func() {
			m.entry, _ = m.entry.With(found.Figure, found.Suggested, catalog.User) // the form shows it, to be checked
			m.typing = m.typing || found.Topic == device.StageTopic
			m.goTo(slices.Index(wizard.Topics(), found.Topic))
		}).primary())
	}
	m.say(heading(found.Name).in(inkFault), found.Sign+" "+tr("The motor is off.")+"\n"+found.Cure, controls...)
}

func (m *firstMotion) congratulate() {
	m.passed = true
	var offers []fyne.CanvasObject
	words := tr("It moves in %s from now on, here and from the command line.", unitWord(m.entry.Unit()))
	if _, measured := m.results[wizard.TravelStep]; m.proposal.Measure != nil && !measured {
		words += " " + tr("Measuring runs to both ends at the working speed, proves the second switch, and checks the limits.")
		offers = append(offers, m.starter(tr("Measure the travel"), m.measure))
	}
	if _, has := m.s.Controller.(device.FRAM); has {
		offers = append(offers, m.starter(tr("Save to FRAM…"), func() { m.w.saveToFRAM([]device.Axis{m.axis}) }))
	}
	if _, has := m.s.Controller.(device.PowerUpStore); has {
		offers = append(offers, m.starter(tr("Store for power-up…"), func() { m.w.offerPowerUp(m.axis) }))
	}
	m.say(heading(tr("Axis %d is set up", m.axis)).in(inkGood), words, offers...)
}

func (m *firstMotion) measure() {
	var measured catalog.Entry
	m.move(func(ctx context.Context, check wizard.Check) (err error) {
		measured, err = check.Measure(ctx)
		return err
	}, func() {
		m.congratulate()
		if measured.Travel == m.entry.Travel {
			return
		}
		m.entry = measured
		m.readAndPlan(func(plan *paramset.Plan) { m.w.review(tr("Limits from the measured travel"), plan, func() {}) })
	})
}
