package gui

import (
	"errors"
	"fmt"
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/recording"
	"stagewright/internal/units"
	"stagewright/plotting"
)

// scopePage plots an axis live. It asks for no position itself: it keeps those that the
// poll and the motions read anyway, and follows each with one reading of the following error.
type scopePage struct {
	w      *window
	s      *session
	axis   device.Axis
	scope  *scope
	object fyne.CanvasObject

	name, rate, note *text
	pause            *button
	chart            *chart

	span   time.Duration
	paused *recording.Log // as it was at the pause; nil while live
	shown  scopeState
	points [3][]plotting.Point // reused from picture to picture

	asking   bool // for the following error
	openLoop bool // as of the session's revision below
	revision int
}

// scopeState is all that the picture depends on.
type scopeState struct {
	newest, newestLag, span time.Duration
	perUnit                 float64
	hasLag                  bool
}

func (w *window) newScopePage() page {
	spans := []time.Duration{10 * time.Second, 30 * time.Second, 2 * time.Minute, 10 * time.Minute, recording.Longest}
	labels := []string{tr("10 s"), tr("30 s"), tr("2 min"), tr("10 min"), tr("1 h")}
	const first = 1
	s := w.session
	p := &scopePage{
		w: w, s: s, axis: s.selected, scope: s.current(), span: spans[first],
		name: heading("").shortened(), rate: caption("").shortened(), note: caption("").wrapped(), chart: w.newChart(),
	}
	p.scope.trace.log.Span, p.scope.trace.added = recording.Longest, p.readLag
	p.pause = w.button("", func() { p.setPaused(p.paused == nil) })
	p.chart.moved = func() { p.setPaused(true) }
	span := w.oneOf(labels, first, func(i int) {
		p.span = spans[i]
		p.chart.showAll()
		p.update()
	})
	p.object = column(gap-2,
		row(gap, grow(column(0, p.name, p.rate)), p.chart.exportButton(fmt.Sprintf("scope-axis-%d", p.axis))),
		grow(card(column(gapSmall,
			row(gapSmall, fixed(120, p.pause), padded(gapSmall, 0, span), spring(), p.chart.wholeViewButton()),
			grow(p.chart)))),
		p.note)
	return p
}

func (p *scopePage) content() fyne.CanvasObject { return p.object }

// setPaused holds the picture. The recording goes on.
func (p *scopePage) setPaused(paused bool) {
	if !paused {
		p.paused = nil
		p.chart.showAll()
	} else if p.paused == nil {
		p.paused = new(p.scope.trace.log) // a log never changes the samples that it has
	}
	p.update()
}

// readLag has at most one question under way, and none beside a task, which needs the line for itself.
func (p *scopePage) readLag() {
	reader, has := p.s.Controller.(device.LagReader)
	if !has || p.asking || p.w.task != nil || p.w.session != p.s || p.openLoop && p.revision == p.s.revision {
		return
	}
	p.asking, p.revision = true, p.s.revision
	p.s.workers.Go(func() {
		lag, err := reader.Lag(p.s.alive, p.axis)
		read, counts := time.Now(), float64(lag)
		if err != nil { // a gap; the poll reports a line that is lost
			counts = math.NaN()
		}
		p.w.post(func() {
			p.asking, p.openLoop = false, errors.Is(err, device.ErrUnsupported)
			p.scope.trace.log.AddLag(read, counts)
		})
	})
}

func (p *scopePage) update() {
	log, label, icon, importance := &p.scope.trace.log, tr("Pause"), theme.MediaPauseIcon(), widget.MediumImportance
	if p.paused != nil {
		log, label, icon, importance = p.paused, tr("Go live"), theme.MediaPlayIcon(), widget.HighImportance
	}
	p.pause.with(icon).relabel(label, importance)
	p.name.set(axisName(p.axis) + "  ·  " + stageName(p.scope.view))

	_, readsLag := p.s.Controller.(device.LagReader)
	note := tr("Move the axis from any page: the last hour is kept. Scroll to zoom, drag to pan.")
	switch {
	case !readsLag:
		note += " " + tr("This controller reports no following error.")
	case p.openLoop:
		note += " " + tr("This axis has no following error to show, which takes a closed loop.")
	}
	p.note.set(note)

	symbol, perUnit := p.scope.view.Unit()
	now := scopeState{log.Position.Last().At, log.Lag.Last().At, p.span, perUnit, readsLag && !p.openLoop}
	p.rate.set(p.rateText(log, now.hasLag))
	if now != p.shown {
		p.shown = now
		p.chart.set(p.plots(log, unitWord(symbol))...)
	}
}

func (p *scopePage) rateText(log *recording.Log, hasLag bool) string {
	const lately = 5 * time.Second
	rate := func(c recording.Channel) string { return units.Number(units.Significant(c.Rate(lately), 2)) }
	words := tr("%s positions a second", rate(log.Position))
	if hasLag {
		words = tr("%s positions and %s following errors a second", rate(log.Position), rate(log.Lag))
	}
	switch {
	case p.s.lost != nil:
		return tr("The controller doesn't answer, so nothing is being recorded.")
	case p.paused != nil:
		return tr("Paused at %s. The recording goes on.", words)
	}
	return tr("Reading %s. Anything faster is not seen.", words)
}

func (p *scopePage) plots(log *recording.Log, unit string) (plots []plotting.Chart) {
	end := max(p.shown.newest, p.span)
	seconds := plotting.Axis{Label: tr("Time"), Unit: "s", Span: plotting.Range{Min: (end - p.span).Seconds(), Max: end.Seconds()}}
	add := func(channel recording.Channel, label, unit string, leastCounts float64) {
		i := len(plots)
		p.points[i] = recording.Points(p.points[i][:0], channel, p.shown.perUnit)
		series := []plotting.Series{{Ink: i, Points: p.points[i]}}
		plots = append(plots, plotting.Chart{X: seconds, Y: plotting.Axis{Label: label, Unit: unit, LeastSpan: leastCounts / p.shown.perUnit}, Series: series})
	}
	add(log.Position, tr("Position"), unit, 20)
	add(log.Speed, tr("Velocity"), unit+"/s", 200)
	if p.shown.hasLag {
		add(log.Lag, tr("Following error"), unit, 10)
	}
	return plots
}
