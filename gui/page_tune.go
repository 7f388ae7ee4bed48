package gui

import (
	"context"
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/paramset"
	"stagewright/tuning"
)

// tunePage has the gains of one axis beside the plot of their response.
type tunePage struct {
	w      *window
	s      *session
	axis   device.Axis
	object slot

	loop     *device.Loop // nil until it has been read, and on an open-loop axis
	revision int          // of the session when it was asked for
	editor   fyne.CanvasObject

	gains    [3]*entry // P, I, D
	size     *entry
	sizeUnit *text
	kind     tuning.Kind
	agreed   *agreement // the motion that the user has said yes to

	try, propose, keep, cancel, power *button
	state                             *text
	working                           bool

	runs *tuneRuns
}

// agreement is where a test moves.
type agreement struct {
	test tuning.Test // without gains
	from device.Counts
}

func (w *window) newTunePage() page {
	p := &tunePage{w: w, s: w.session, axis: w.session.selected, object: newSlot(), revision: -1, kind: tuning.Step}
	p.explain(tr("Reading the loop…"), "")
	return p
}

func (p *tunePage) content() fyne.CanvasObject { return p.object.Container }
func (p *tunePage) scope() *scope              { return p.s.scopes[p.axis] }

func (p *tunePage) explain(headline, explanation string) {
	box := card(padded(gap, gap, column(gap, title(headline).wrapped(), paragraph(explanation))))
	p.object.put(column(0, spring(), row(0, spring(), fixed(560, box), spring()), spring(), spring()))
}

func (p *tunePage) readLoop() {
	var loop device.Loop
	p.revision = p.s.revision
	p.w.besideMotions(func(ctx context.Context) (err error) {
		loop, err = tuning.Describe(ctx, p.s.Controller, p.axis)
		return err
	}, func(err error) {
		switch p.loop = nil; {
		case errors.Is(err, device.ErrOpenLoop):
			p.explain(tr("Axis %d has nothing to tune", p.axis), sentence(err.Error())+" "+tr("If it loses steps, lower its speed and ramps, or check its current, on the Parameters page."))
		case err != nil:
			p.explain(tr("The loop cannot be read"), sentence(err.Error()))
		default:
			if p.loop = &loop; p.editor == nil {
				p.build()
			}
			p.object.put(p.editor)
		}
	})
}

func (p *tunePage) gainRows() [3]*device.Parameter {
	return [3]*device.Parameter{p.loop.P, p.loop.I, p.loop.D}
}

func (p *tunePage) build() {
	const width = 226
	w, view := p.w, p.scope().view
	p.runs, p.state, p.size, p.sizeUnit = w.newTuneRuns(p.scope(), p.showGains), caption("").wrapped(), w.entry(""), caption("")
	lines := []fyne.CanvasObject{heading(tr("Gains"))}
	for i, label := range []string{tr("Proportional"), tr("Integral"), tr("Derivative")} {
		p.gains[i] = w.entry("")
		p.gains[i].OnSubmitted = func(string) { p.tryGains() }
		lines = append(lines, row(gapSmall, grow(column(0, newText(label).sized(sizeBody-1), caption(p.gainRows()[i].Name))), fixed(90, p.gains[i])))
	}
	p.showGains(p.loop.Gains)
	p.size.showNumber(view.PositionNumber(tuning.DefaultSize))
	p.try = w.button(tr("Try these gains"), p.tryGains).with(theme.MediaPlayIcon()).primary()
	p.propose, p.keep = w.button(tr("Propose gains"), p.proposeGains), w.button(tr("Keep the selected…"), p.keepGains)
	p.cancel = w.button(tr("Cancel"), func() {
		if cancel := p.s.motions[p.axis]; cancel != nil {
			cancel(context.Canceled)
		}
	})
	p.power = w.button(tr("Power on"), func() {
		w.act(func(ctx context.Context, axis device.Axis, _ func(device.Progress)) error {
			return p.s.Controller.PowerOn(ctx, axis)
		}, nil)
	}).primary()
	kinds := w.oneOf([]string{tr("Sharp step"), tr("Normal move")}, 0, func(i int) { p.kind = []tuning.Kind{tuning.Step, tuning.Move}[i] })
	lines = append(lines, rule(), row(gapSmall, grow(column(0, newText(tr("Size")).sized(sizeBody-1), p.sizeUnit)), fixed(90, p.size)), kinds,
		p.power, p.try, p.propose, p.cancel, p.state, spring(), p.keep)
	p.editor = column(gapSmall,
		row(gapSmall, grow(title(tr("Tune axis %d", p.axis))), p.runs.clear, p.runs.chart.wholeViewButton(), p.runs.chart.exportButton("step")),
		grow(sideBySide(gapSmall+2, fixed(width, card(column(gapSmall, lines...))), grow(p.runs.object))))
}

func (p *tunePage) showGains(g device.Gains) {
	for i, value := range []device.Raw{g.P, g.I, g.D} {
		p.gains[i].SetText(p.gainRows()[i].FormatRaw(value))
	}
}

func (p *tunePage) update() {
	if p.revision != p.s.revision && p.w.idle() { // a motion may have borrowed the gains
		p.readLoop()
	}
	if p.loop == nil {
		return
	}
	status := p.scope().status
	symbol, _ := p.scope().view.Unit()
	p.sizeUnit.set(unitWord(symbol))
	off := status.Remedy == device.RemedyPowerOn && !p.working
	setVisible(p.power, off)
	setVisible(p.try, !off && !p.working)
	setVisible(p.propose, !p.working)
	setVisible(p.cancel, p.working)
	p.power.enable(p.w.free())
	p.try.enable(p.w.free() && status.State == device.Ready)
	p.propose.enable(p.w.free() && status.State == device.Ready)
	p.keep.enable(p.w.idle() && p.runs.keepable(p.loop.Gains) != nil)
	p.runs.clear.enable(len(p.runs.all) > 0 && !p.working)
	switch {
	case p.working:
	case status.State != device.Ready:
		p.state.setIn(translate(status.Sentence), inkCaution)
	default:
		p.state.setIn(tr("The axis has %s. A try leaves them as they are.", gainsText(p.loop.Gains)), inkMuted)
	}
}

// typed returns the test as it stands on the page.
func (p *tunePage) typed() (test tuning.Test, err error) {
	view := p.scope().view
	symbol, _ := view.Unit()
	test = tuning.Test{Axis: p.axis, Kind: p.kind, Gains: &device.Gains{}}
	for i, gain := range []*device.Raw{&test.Gains.P, &test.Gains.I, &test.Gains.D} {
		row := p.gainRows()[i]
		if *gain, err = row.ParseRaw(p.gains[i].number()); err != nil {
			return test, errors.New(tr("%s takes a whole number from %s", row.Name, row.Allowed()))
		}
		if err := row.Validate(*gain); err != nil {
			return test, err
		}
	}
	if *test.Gains == p.loop.Gains {
		test.Gains = nil
	}
	if test.Size, err = view.ParseDistance(withUnit(p.size.number(), symbol)); err != nil {
		return test, err
	}
	return test, test.Check()
}

// onceAgreed asks before the first test, and again whenever it would move elsewhere.
func (p *tunePage) onceAgreed(test tuning.Test, run func()) {
	w, view, from := p.w, p.scope().view, p.scope().status.Position
	test.Gains = nil
	if a := p.agreed; a != nil && a.test == test && max(a.from-from, from-a.from) <= test.ErrorLimit() {
		run()
		return
	}
	how := map[tuning.Kind]string{tuning.Step: tr("as fast as the motor can"), tuning.Move: tr("at its usual speed")}[test.Kind]
	w.confirm(tr("Move axis %d to and fro?", p.axis),
		tr("It moves between %s and %s, %s, for up to 40 s, and needs %s of free travel beyond both. Then it is back at its start, and every setting is as it was. Further tries of this motion don't ask again.",
			view.PositionText(from), view.PositionText(from+test.Size), how, view.PositionText(test.ErrorLimit())),
		tr("Yes, move the stage"), func() {
			p.agreed = &agreement{test, from}
			run()
		})
}

// work runs a measurement or a fit as the axis's motion, so that STOP ends it.
func (p *tunePage) work(do func(ctx context.Context, watch func(tuning.Progress)) error) {
	w := p.w
	if !w.free() {
		return
	}
	p.working = true
	p.state.setIn(tr("Starting…"), inkAccent)
	w.unfocus()
	w.act(func(ctx context.Context, _ device.Axis, _ func(device.Progress)) error {
		defer w.post(func() { p.working = false; p.runs.draw(nil) })
		return do(ctx, func(now tuning.Progress) {
			w.post(func() {
				if now.Phase == tuning.Fitting {
					p.state.set(tr("Fitting the motor model…"))
					return
				}
				p.state.set(tr("Measuring: run %d of about %d.", now.Done, now.Total))
				p.scope().status.State = device.Moving
				p.runs.draw(now.Raw)
			})
		})
	}, nil)
}

func (p *tunePage) tryGains() {
	test, err := p.typed()
	if err != nil {
		p.w.fail(err)
		return
	}
	own := p.loop.Gains
	before, _ := p.runs.measuredWith(test, own)
	p.onceAgreed(test, func() {
		p.work(func(ctx context.Context, watch func(tuning.Progress)) error {
			response, err := measure(ctx, p.s.Controller, test, before, watch)
			if err == nil {
				p.w.post(func() { p.runs.addMeasured(response, own) })
			}
			return err
		})
	})
}

// measure goes by the response of the axis's own gains, where there is one: the two together tell more.
func measure(ctx context.Context, c device.Controller, test tuning.Test, before *tuning.Response, watch func(tuning.Progress)) (*tuning.Response, error) {
	if before == nil || test.Gains == nil {
		return tuning.Capture(ctx, c, test, watch)
	}
	attempt, err := tuning.Verify(ctx, c, before, tuning.Proposal{Prediction: tuning.Prediction{Gains: *test.Gains}}, watch)
	if err == nil && attempt.Response == nil {
		err = errors.New(attempt.Verdict)
	}
	return attempt.Response, err
}

// proposeGains measures the axis's own gains first, if that hasn't been done. The fit uses every sharp step of that size.
func (p *tunePage) proposeGains() {
	test, err := p.typed()
	if err != nil {
		p.w.fail(err)
		return
	}
	test.Kind, test.Gains = tuning.Step, nil
	own := p.loop.Gains
	before, others := p.runs.measuredWith(test, own)
	fit := func() {
		p.work(func(ctx context.Context, watch func(tuning.Progress)) (err error) {
			if before == nil {
				if before, err = tuning.Capture(ctx, p.s.Controller, test, watch); err != nil {
					return err
				}
				p.w.post(func() { p.runs.addMeasured(before, own) })
			}
			watch(tuning.Progress{Phase: tuning.Fitting})
			model, err := tuning.Fit(ctx, append([]*tuning.Response{before}, others...)...)
			if err != nil {
				return err
			}
			proposals, err := model.Propose(ctx)
			fitted := model.Predict(own)
			if err == nil {
				p.w.post(func() { p.runs.addProposals(before, model, fitted, proposals) })
			}
			return err
		})
	}
	if before != nil {
		fit()
		return
	}
	p.onceAgreed(test, fit)
}

func (p *tunePage) keepGains() {
	response := p.runs.keepable(p.loop.Gains)
	p.w.planAndReview(tr("Keep the gains %s", gainsText(response.Loop.Gains)), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
		return tuning.Plan(ctx, p.s.Bench, response, progress)
	})
}

func gainsText(g device.Gains) string { return tr("P %d, I %d, D %d", g.P, g.I, g.D) }
