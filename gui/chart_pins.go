package gui

import (
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"stagewright/plotting"
)

// pin is a named place on a chart. A solid one is named above, and a hollow one below, so that both can share a place.
type pin struct {
	at    plotting.Point
	label string
	solid bool
}

// pinLayer lies over a chart, and lets the pointer through. Moving a pin doesn't paint the chart again.
type pinLayer struct {
	widget.BaseWidget
	chart *chart
	pins  []pin
	frame plotting.Frame
}

func newPinLayer(c *chart) *pinLayer {
	l := &pinLayer{chart: c}
	l.ExtendBaseWidget(l)
	c.moved = func() { l.set(l.pins...) }
	return l
}

func (l *pinLayer) overChart() fyne.CanvasObject { return container.NewStack(l.chart, l) }

// set also follows the chart's frame, so call it on every update.
func (l *pinLayer) set(pins ...pin) {
	if frame, _ := l.chart.frame(); frame != l.frame || !slices.Equal(pins, l.pins) {
		l.frame, l.pins = frame, pins
		l.Refresh()
	}
}

func (l *pinLayer) CreateRenderer() fyne.WidgetRenderer {
	return &sketch{widget: l, draw: func(s *sketch, size fyne.Size) {
		const slack = 2 // pixels, for a pin on the edge
		for _, p := range l.pins {
			pixel := l.frame.Pixel(p.at)
			if l.frame.Area.Empty() || !image.Pt(int(pixel.X), int(pixel.Y)).In(l.frame.Area.Inset(-slack)) {
				continue
			}
			x, y := float32(pixel.X/l.chart.density()), float32(pixel.Y/l.chart.density())
			align, beside := fyne.TextAlignLeading, float32(11)
			if x > size.Width*0.85 {
				align, beside = fyne.TextAlignTrailing, -beside
			}
			if p.solid {
				s.disc(x, y, 5, inkPlain, noColor)
				s.label(x+beside, y-11, align, p.label, inkPlain)
			} else {
				s.disc(x, y, 8, noColor, inkGood)
				s.label(x+beside, y+12, align, p.label, inkGood)
			}
		}
	}}
}

// inView returns a series that makes a chart show these places.
func inView(places ...plotting.Point) plotting.Series {
	return plotting.Series{Style: plotting.Dots, Points: places}
}
