package gui

import (
	"image"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/recording"
	"stagewright/internal/units"
	"stagewright/plotting"
)

const traceSpan = 20 * time.Second

// trace is an axis's last 20 seconds, or its last hour once its scope has been opened.
type trace struct {
	log   recording.Log
	added func() // runs after each sample; may be nil
}

func (t *trace) add(when time.Time, now device.Progress) {
	justZeroed := now.State == device.Referencing && now.Position == 0 // a jump of the counter is no speed
	t.log.Span = max(t.log.Span, traceSpan)
	t.log.AddPosition(when, float64(now.Position), now.State.InMotion() && !justZeroed)
	if t.added != nil {
		t.added()
	}
}

// speed is in counts/s.
func (t *trace) speed() float64 { return t.log.Speed.Last().Value }

// tracePlot draws a trace's position above its speed.
type tracePlot struct {
	widget.BaseWidget
	lanes  [2]*lane
	newest time.Duration // the last sample drawn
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
	if len(t.log.Position) == 0 {
		return
	}
	last := t.log.Position.Last()
	first := len(t.log.Position) - 1
	for first > 0 && last.At-t.log.Position[first].At <= traceSpan {
		first--
	}
	positions, speeds := t.log.Position[first:], t.log.Speed[first:]
	flat := !slices.ContainsFunc(positions, func(s recording.Sample) bool { return s.Value != last.Value })
	if unit == p.unit && (last.At == p.newest || flat && p.flat && p.lanes[0].points[0].Y == last.Value/perUnit) {
		return
	}
	p.newest, p.unit, p.flat = last.At, unit, flat
	p.lanes[0].name, p.lanes[1].name = tr("Position in %s", unit), tr("Speed in %s/s", unit)
	if flat {
		positions = recording.Channel{{At: last.At - traceSpan, Value: last.Value}, last}
		speeds = recording.Channel{{At: last.At - traceSpan}, {At: last.At}}
	}
	for i, channel := range []recording.Channel{positions, speeds} {
		l := p.lanes[i]
		l.points = l.points[:0]
		for _, s := range channel {
			if !math.IsNaN(s.Value) {
				l.points = append(l.points, plotting.Point{X: (s.At - last.At).Seconds(), Y: s.Value / perUnit})
			}
		}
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
