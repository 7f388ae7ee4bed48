package gui

import (
	"image"
	"math"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"stagewright/plotting"
)

// shownChart is a chart on a screen of double density.
func shownChart(t *testing.T, plot plotting.Chart) *chart {
	c := newUser(t).newChart()
	c.Resize(fyne.NewSize(600, 300))
	c.set(plot)
	c.raster.Generator(1200, 600)
	return c
}

func (c *chart) placeOf(x, y float64) fyne.Position {
	c.raster.Generator(1200, 600)
	pixel := c.frames[0].Pixel(plotting.Point{X: x, Y: y})
	return fyne.NewPos(float32(pixel.X/2), float32(pixel.Y/2))
}

func samePlace(a, b fyne.Position) bool { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) < 0.01 }

var ramp = plotting.Chart{X: plotting.Axis{Label: "Time", Unit: "s"}, Y: plotting.Axis{Label: "Position", Unit: "mm"}, Series: []plotting.Series{
	{Label: "Long", Points: []plotting.Point{{X: 0, Y: 0}, {X: 4, Y: 1.25}, {X: 7, Y: math.NaN()}, {X: 10, Y: 5}}},
	{Label: "Short", Ink: 1, Points: []plotting.Point{{X: 0, Y: 1}, {X: 2, Y: 2}}},
}}

func TestTheWheelZoomsAboutThePointerAndADragPans(t *testing.T) {
	plot := ramp
	plot.EqualScales = true
	c := shownChart(t, plot)
	back := c.wholeViewButton()
	fixed, other := c.placeOf(4, 1), c.placeOf(6, 2)
	if c.look.Scale != 2 || c.picture.Rect.Size() != image.Pt(1200, 600) || !back.Disabled() {
		t.Fatalf("it starts at the scale %v with %v pixels", c.look.Scale, c.picture.Rect)
	}
	for range 2 { // with no frame in between
		c.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: fixed}, Scrolled: fyne.NewDelta(0, 10)})
	}
	want := fixed.AddXY((other.X-fixed.X)*1.25*1.25, (other.Y-fixed.Y)*1.25*1.25)
	if !samePlace(c.placeOf(4, 1), fixed) || !samePlace(c.placeOf(6, 2), want) {
		t.Errorf("the points went to %v and %v, want %v and %v", c.placeOf(4, 1), c.placeOf(6, 2), fixed, want)
	}
	c.Dragged(&fyne.DragEvent{Dragged: fyne.NewDelta(30, -20)})
	c.set(plot) // new data keep the view
	if got := c.placeOf(4, 1); !samePlace(got, fixed.AddXY(30, -20)) {
		t.Errorf("dragged from %v to %v", fixed, got)
	}
	back.Tapped(&fyne.PointEvent{})
	if got := c.placeOf(6, 2); !samePlace(got, other) {
		t.Errorf("the whole view has the point at %v, not at %v", got, other)
	}
}

func TestTheCursorReadsTrueSamplesOnly(t *testing.T) {
	c := shownChart(t, ramp)
	for x, want := range map[float64][]string{
		1.5: {"Time 1.5 s", "Long 0 mm", "Short 2 mm"},
		4.5: {"Time 4.5 s", "Long 1.25 mm"}, // the short one has ended
		7:   {"Time 7 s"},                   // a gap
	} {
		c.MouseMoved(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: c.placeOf(x, 3)}})
		var got []string
		for _, r := range c.readings() {
			got = append(got, r.name+" "+r.value)
		}
		if !slices.Equal(got, want) {
			t.Errorf("at %v it reads %q, want %q", x, got, want)
		}
	}
}
