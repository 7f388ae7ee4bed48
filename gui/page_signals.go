package gui

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/units"
)

// signalsPage shows the inputs and outputs live, for as long as it is in front.
type signalsPage struct {
	w      *window
	s      *session
	axis   device.Axis
	object fyne.CanvasObject

	rows     []*signalRow
	state    *text
	reading  bool
	lastRead time.Time
}

type signalRow struct {
	device.Signal
	value  *text
	lamp   *widget.Icon // of a level
	lit    bool
	levels []fyne.CanvasObject // the chips of a level that can be set
}

func (w *window) newSignalsPage() page {
	s := w.session
	p := &signalsPage{w: w, s: s, axis: s.selected, state: caption(tr("Reading…")).shortened()}
	var groups []string
	lines := map[string][]fyne.CanvasObject{}
	for _, signal := range p.signaller().Signals(p.axis) {
		if lines[signal.Group] == nil {
			groups, lines[signal.Group] = append(groups, signal.Group), []fyne.CanvasObject{heading(translate(signal.Group))}
		}
		lines[signal.Group] = append(lines[signal.Group], p.newRow(signal))
	}
	var columns [2][]fyne.CanvasObject
	var heights [2]float32
	for _, group := range groups { // each goes below the shorter column
		box, side := card(column(gapSmall-2, lines[group]...)), map[bool]int{true: 1}[heights[1] < heights[0]]
		columns[side], heights[side] = append(columns[side], box), heights[side]+box.MinSize().Height
	}
	p.object = column(gapSmall+2, title(tr("Inputs and outputs of axis %d", p.axis)),
		grow(container.NewVScroll(container.NewGridWithColumns(2, padded(2, 0, column(gapSmall+2, columns[0]...)), padded(2, 0, column(gapSmall+2, columns[1]...))))), p.state)
	return p
}

func (p *signalsPage) signaller() device.Signaller { return p.s.Controller.(device.Signaller) }

func (p *signalsPage) newRow(signal device.Signal) fyne.CanvasObject {
	r := &signalRow{Signal: signal, value: newText("–").in(inkMuted), lamp: widget.NewIcon(nil)}
	p.rows = append(p.rows, r)
	cells := []fyne.CanvasObject{grow(row(gapSmall+2, newText(translate(signal.Label)), grow(caption(signal.Name).shortened())))}
	switch {
	case signal.Output && signal.Unit == "":
		chips := p.w.oneOf([]string{tr("Off"), tr("On")}, -1, func(level int) { p.set(r, float64(level)) })
		r.levels, cells = chips.Objects, append(cells, chips)
	case signal.Output:
		field := p.w.entry(tr("%s to %s", units.Number(signal.Range[0]), units.Number(signal.Range[1])))
		field.OnSubmitted = func(string) {
			if amount, err := signal.Parse(field.number()); err != nil {
				p.w.fail(err)
			} else {
				p.set(r, amount)
			}
		}
		cells = append(cells, fixed(90, field), p.w.button(tr("Set"), func() { field.OnSubmitted(field.Text) }))
	}
	return row(gapSmall, append(cells, fixed(20, r.lamp), fixed(70, r.value))...)
}

func (r *signalRow) show(amount float64) {
	if r.Unit != "" {
		r.value.setIn(units.Join(units.Number(amount), r.Unit), inkPlain)
		return
	}
	lit := amount != 0
	if lit != r.lit || r.lamp.Resource == nil {
		r.lit = lit
		r.lamp.SetResource(map[bool]fyne.Resource{true: theme.NewPrimaryThemedResource(theme.RadioButtonCheckedIcon()), false: theme.RadioButtonIcon()}[lit])
	}
	r.value.setIn(map[bool]string{true: tr("On"), false: tr("Off")}[lit], map[bool]fyne.ThemeColorName{true: inkAccent, false: inkMuted}[lit])
	for level, chip := range r.levels {
		chip.(*tile).choose(lit == (level == 1))
	}
}

func (p *signalsPage) set(r *signalRow, amount float64) {
	p.w.dismiss()
	p.w.besideMotions(func(ctx context.Context) error { return p.signaller().SetSignal(ctx, p.axis, r.Name, amount) }, func(err error) {
		if err != nil {
			p.w.fail(err)
			return
		}
		r.show(amount)
	})
}

func (p *signalsPage) content() fyne.CanvasObject { return p.object }

func (p *signalsPage) update() {
	const pause = 150 * time.Millisecond
	if p.s.lost != nil {
		p.state.setIn(tr("The controller doesn't answer, so this is out of date."), inkCaution)
		return
	}
	if p.reading || time.Since(p.lastRead) < pause || p.w.task != nil {
		return
	}
	p.reading = true
	var amounts map[string]float64
	p.w.besideMotions(func(ctx context.Context) (err error) {
		amounts, err = p.signaller().ReadSignals(ctx, p.axis)
		return err
	}, func(err error) {
		if p.reading, p.lastRead = false, time.Now(); err != nil {
			p.state.setIn(tr("What is shown is out of date. %s", sentence(err.Error())), inkCaution)
			return
		}
		if p.state.setIn(tr("Live."), inkMuted); len(amounts) < len(p.rows) {
			p.state.set(tr("Live. An output that cannot be read back shows what was last set here."))
		}
		for _, r := range p.rows {
			if amount, read := amounts[r.Name]; read {
				r.show(amount)
			}
		}
	})
}
