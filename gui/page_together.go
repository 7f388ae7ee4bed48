package gui

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/internal/paths"
	"stagewright/internal/units"
	"stagewright/plotting"
)

// togetherPage moves several axes at once, and shows two of them from above.
type togetherPage struct {
	w      *window
	s      *session
	object fyne.CanvasObject

	rows        []togetherRow
	relative    bool
	move, power *button
	hint        *text

	plane  *plane
	chart  *chart
	pins   *pinLayer
	trail  paths.Trail
	target map[device.Axis]device.Counts // as typed, or of the move that runs
	moving bool
	drawn  string // what the chart was drawn from
	seen   int    // positions in the trail
}

type togetherRow struct {
	axis           device.Axis
	position, unit *text
	field          *entry
}

func (w *window) newTogetherPage() page {
	s := w.session
	p := &togetherPage{w: w, s: s, chart: w.newChart(), hint: caption("").wrapped()}
	p.plane = w.newPlane(func() { p.chart.showAll(); p.update() })
	p.pins = newPinLayer(p.chart)
	p.move = w.button(tr("Move"), p.start).with(theme.MediaPlayIcon()).primary()
	p.power = w.button(tr("Power on"), func() { w.powerOnAll(p.typedAxes()) })
	list := []fyne.CanvasObject{w.oneOf([]string{tr("To a position"), tr("By a distance")}, 0, func(i int) { p.relative = i == 1; p.update() })}
	for _, axis := range s.axes() {
		r := togetherRow{axis, newText("").in(inkMuted).shortened(), caption(""), w.entry(tr("Stays"))}
		r.field.OnChanged = func(string) { p.update() }
		r.field.OnSubmitted = func(string) { w.unfocus(); p.start() }
		p.rows = append(p.rows, r)
		list = append(list, row(gapSmall, fixed(52, newText(axisName(axis)).bold()), grow(r.position), fixed(104, r.field), fixed(40, r.unit)))
	}
	explanation := tr("The axes start together, each at its own speed, so the way between two points is not a straight line.")
	if p.mover().Straight() {
		explanation = tr("The axes start and arrive together, on a straight line. Each keeps to its path speed and acceleration limits.")
	}
	forget := w.button(tr("Clear"), func() { p.trail, p.seen = paths.Trail{}, 0; p.update() })
	p.object = column(gap,
		column(2, title(tr("Several axes")), paragraph(explanation)),
		grow(sideBySide(gap-2,
			fixed(360, card(column(gapSmall+2, append(list, p.hint, spring(), row(gapSmall, spring(), p.power, p.move))...))),
			grow(card(column(gapSmall, grow(p.pins.overChart()), row(gapSmall, p.plane.object, spring(), forget)))))))
	return p
}

func (p *togetherPage) mover() device.GroupMover { return p.s.Controller.(device.GroupMover) }

func (p *togetherPage) content() fyne.CanvasObject { return p.object }

func (p *togetherPage) typedAxes() (axes []device.Axis) {
	for _, r := range p.rows {
		if strings.TrimSpace(r.field.Text) != "" {
			axes = append(axes, r.axis)
		}
	}
	return axes
}

// typed returns the fields in counts.
func (p *togetherPage) typed() (map[device.Axis]device.Counts, error) {
	amounts := map[device.Axis]device.Counts{}
	for _, r := range p.rows {
		if strings.TrimSpace(r.field.Text) == "" {
			continue
		}
		view := p.s.scopes[r.axis].view
		symbol, _ := view.Unit()
		counts, err := view.ParseDistance(withUnit(r.field.number(), symbol))
		if err != nil {
			return nil, fmt.Errorf("%v: %w", r.axis, err)
		}
		amounts[r.axis] = counts
	}
	return amounts, nil
}

func (p *togetherPage) start() {
	targets, err := p.typed()
	axes, relative := slices.Sorted(maps.Keys(targets)), p.relative
	if err != nil || len(axes) == 0 || !p.w.canMoveAll(axes) {
		return
	}
	for _, axis := range p.s.axes() { // all of them, so that the trail knows where the others stood
		p.record(time.Now(), p.s.scopes[axis].status.Progress)
	}
	p.moving = true
	p.w.actTogether(axes, func(ctx context.Context, watch func(device.Progress)) error {
		if relative { // from a fresh reading: the poll's may be a second old
			statuses, err := p.s.Controller.Status(ctx, axes...)
			if err != nil {
				return err
			}
			for _, status := range statuses {
				targets[status.Axis] += status.Position
			}
		}
		return p.mover().MoveTogether(ctx, targets, watch)
	}, func(when time.Time, now device.Progress) {
		p.record(when, now)
		for _, axis := range p.s.axes() {
			if now.Axis == axes[0] && !slices.Contains(axes, axis) {
				p.record(when, p.s.scopes[axis].status.Progress)
			}
		}
	}, func() { p.moving = false })
}

func (p *togetherPage) record(when time.Time, now device.Progress) {
	p.trail.Add(when, now.Axis, now.Position)
	p.seen++
}

func (p *togetherPage) update() {
	for _, r := range p.rows {
		scope := p.s.scopes[r.axis]
		symbol, _ := scope.view.Unit()
		r.position.set(scope.view.PositionText(scope.status.Position))
		r.unit.set(unitWord(symbol))
	}
	axes := p.typedAxes()
	amounts, err := p.typed()
	if !p.moving {
		if p.target = amounts; p.relative {
			for axis := range amounts {
				p.target[axis] += p.s.scopes[axis].status.Position
			}
		}
	}
	unreferenced := slices.IndexFunc(axes, func(axis device.Axis) bool { return !p.s.scopes[axis].status.Referenced })
	switch hindrance := p.s.hindrance(axes); {
	case err != nil:
		p.hint.setIn(sentence(err.Error()), inkCaution)
	case hindrance != "":
		p.hint.setIn(hindrance, inkCaution)
	case unreferenced >= 0 && !p.relative:
		p.hint.setIn(tr("Axis %d is not referenced, so its zero is arbitrary.", axes[unreferenced]), inkMuted)
	default:
		p.hint.setIn(tr("Type a number for each axis that is to move, then Enter."), inkMuted)
	}
	p.move.enable(err == nil && len(axes) > 0 && p.w.canMoveAll(axes))
	setVisible(p.power, len(p.s.unpowered(axes)) > 0)
	p.power.enable(p.w.idle())
	p.draw()
}

func (p *togetherPage) draw() {
	across, up := p.plane.across, p.plane.up
	x, y := p.s.scopes[across], p.s.scopes[up]
	here, target := planePoint(x, y, nil), planePoint(x, y, p.target)
	pins := []pin{{at: here, label: tr("Now"), solid: true}}
	if target != here {
		pins = slices.Insert(pins, 0, pin{at: target, label: tr("Target")})
	}
	defer p.pins.set(pins...)
	state := fmt.Sprint(across, up, x.status.Position, y.status.Position, p.target, p.seen, p.s.revision)
	if state == p.drawn {
		return
	}
	p.drawn = state
	plot := plotting.Chart{X: planeAxis(x), Y: planeAxis(y), Series: []plotting.Series{inView(here, target)}}
	plot.EqualScales = plot.X.Unit == plot.Y.Unit
	if p.seen > 0 {
		trail := p.trail.Series(p.s.rig(), across, up)
		trail.Label, trail.Style, trail.Ink = tr("Way so far"), plotting.Line, 0
		plot.Series = append(plot.Series, trail)
	}
	p.chart.set(plot)
}

func planeAxis(axis *scope) plotting.Axis {
	symbol, _ := axis.view.Unit()
	a := plotting.Axis{Label: axisName(axis.status.Axis), Unit: unitWord(symbol), LeastSpan: 1}
	if symbol == string(units.Counts) {
		a.LeastSpan = 1000
	}
	return a
}

// planePoint returns where two axes are in their units: at the given positions, or else where they stand.
func planePoint(x, y *scope, positions map[device.Axis]device.Counts) plotting.Point {
	of := func(axis *scope) float64 {
		position, given := positions[axis.status.Axis]
		if !given {
			position = axis.status.Position
		}
		_, perUnit := axis.view.Unit()
		return float64(position) / perUnit
	}
	return plotting.Point{X: of(x), Y: of(y)}
}
