package gui

import (
	"image"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/units"
	"stagewright/plotting"
)

const traceSpan = 20 * time.Second

// trace is an axis's last 20 seconds.
type trace struct{ samples []sample }

type sample struct {
	when     time.Time
	position device.Counts
	speed    float64 // counts/s
	moving   bool
}

// add derives the speed from the positions. The controller's own reading has
// steps of about 4000 counts/s, which is too coarse for a jog.
func (t *trace) add(when time.Time, now device.Progress) {
	const baseline = 250 * time.Millisecond // long enough to outweigh the jitter of the replies
	s := sample{when: when, position: now.Position, moving: now.State.InMotion()}
	justZeroed := now.State == device.Referencing && now.Position == 0 // a jump of the counter is no speed
	if s.moving && !justZeroed {
		for _, earlier := range slices.Backward(t.samples) {
			if elapsed := when.Sub(earlier.when); elapsed > 0 {
				s.speed = float64(s.position-earlier.position) / elapsed.Seconds()
			}
			if when.Sub(earlier.when) >= baseline || !earlier.moving {
				break
			}
		}
	}
	t.samples = append(t.samples, s)
	for len(t.samples) > 1 && when.Sub(t.samples[1].when) > traceSpan {
		t.samples = t.samples[1:]
	}
}

func (t *trace) speed() float64 {
	if len(t.samples) == 0 {
		return 0
	}
	return t.samples[len(t.samples)-1].speed
}

// tracePlot draws a trace's position above its speed.
type tracePlot struct {
	widget.BaseWidget
	lanes  [2]*lane
	newest time.Time // the last sample drawn
	unit   string
	flat   bool
}

type lane struct {
	name    string
	ink     fyne.ThemeColorName
	points  []plotting.Point // x in seconds before now
	span    plotting.Range
	painter plotting.Painter
	raster  *canvas.Raster
}

func newTracePlot() *tracePlot {
	p := &tracePlot{lanes: [2]*lane{{ink: inkAccent}, {ink: inkGood}}}
	for _, l := range p.lanes {
		l.raster = canvas.NewRaster(func(width, height int) image.Image {
			scale := float64(width) / float64(max(1, l.raster.Size().Width))
			return l.painter.Line(image.Pt(width, height), l.points, plotting.Range{Min: -traceSpan.Seconds()}, l.span, colorOf(l.ink), 2*scale)
		})
	}
	p.ExtendBaseWidget(p)
	return p
}

// set draws again only when the picture changes: a resting axis costs no frames.
func (p *tracePlot) set(t *trace, unit string, perUnit float64) {
	if len(t.samples) == 0 {
		return
	}
	last := t.samples[len(t.samples)-1]
	flat := !slices.ContainsFunc(t.samples, func(s sample) bool { return s.position != last.position })
	if unit == p.unit && (last.when.Equal(p.newest) || flat && p.flat && p.lanes[0].points[0].Y == float64(last.position)/perUnit) {
		return
	}
	p.newest, p.unit, p.flat = last.when, unit, flat
	position, speed := p.lanes[0], p.lanes[1]
	position.name, speed.name = tr("Position in %s", unit), tr("Speed in %s/s", unit)
	position.points, speed.points = position.points[:0], speed.points[:0]
	samples := t.samples
	if flat {
		samples = []sample{{when: last.when.Add(-traceSpan), position: last.position}, last}
	}
	for _, s := range samples {
		ago := s.when.Sub(last.when).Seconds()
		position.points = append(position.points, plotting.Point{X: ago, Y: float64(s.position) / perUnit})
		speed.points = append(speed.points, plotting.Point{X: ago, Y: s.speed / perUnit})
	}
	const leastCounts = 200 // so that a servo's unrest doesn't fill the plot
	for _, l := range p.lanes {
		l.span = plotting.Range{Min: l.points[0].Y, Max: l.points[0].Y}
		for _, point := range l.points {
			l.span = l.span.Including(point.Y)
		}
		l.span = l.span.Rounded(leastCounts / perUnit)
	}
	p.Refresh()
}

func (p *tracePlot) CreateRenderer() fyne.WidgetRenderer {
	return &sketch{widget: p, least: fyne.NewSize(360, 70), draw: p.draw}
}

func (p *tracePlot) draw(s *sketch, size fyne.Size) {
	const names, scale, between, timeAxis, steps = 124, 60, 20, 22, 4
	left, width := float32(names+scale), size.Width-names-scale
	height := (size.Height - timeAxis - between - 6) / 2
	for i, l := range p.lanes {
		top := 6 + float32(i)*(height+between)
		s.label(0, top+height/2, fyne.TextAlignLeading, l.name, l.ink)
		for step := range steps + 1 {
			s.box(left+(width-1)*float32(step)/steps, top, 1, height, 0, inkBorder, noColor)
		}
		for y, value := range map[float32]float64{top: l.span.Max, top + height: l.span.Min} {
			s.box(left, y, width, 1, 0, inkBorder, noColor)
			s.label(left-8, y, fyne.TextAlignTrailing, units.Decimals(value, 4), inkMuted)
		}
		s.add(l.raster, left, top, width, height+1)
		l.raster.Refresh()
	}
	for step := range steps {
		seconds := traceSpan.Seconds() * float64(steps-step) / steps
		s.label(left+width*float32(step)/steps, size.Height-7, fyne.TextAlignLeading, tr("%.0f s ago", seconds), inkMuted)
	}
	s.label(size.Width, size.Height-7, fyne.TextAlignTrailing, tr("now"), inkMuted)
}
