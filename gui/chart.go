package gui

import (
	"image"
	"image/color"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/plotting"
)

// chart shows one plot, or several above each other that share their X axis. The wheel zooms
// and a drag pans: along X, with Y fitting what shows, or both ways on equal scales.
// It never takes the focus, so Esc and the jog keys go where they would without it.
type chart struct {
	widget.BaseWidget
	w     *window
	plots []plotting.Chart
	moved func() // runs when the user zooms or pans; may be nil

	x, y     plotting.Range // what the user has zoomed to; empty for the plots' own spans
	whole    plotting.Range // X before the zoom
	pointer  fyne.Position
	hovering bool
	resets   buttonGroup

	renderer plotting.Renderer
	raster   *canvas.Raster
	picture  *image.RGBA
	look     plotting.Look
	frames   []plotting.Frame
	stale    bool // the picture is behind the plots or the zoom
}

// newChart returns an empty chart, to be put on a card.
func (w *window) newChart() *chart {
	c := &chart{w: w, picture: &image.RGBA{}}
	c.renderer.Font = theme.TextFont().Content()
	c.raster = canvas.NewRaster(func(width, height int) image.Image { return c.paint(image.Pt(width, height)) })
	c.raster.ScaleMode = canvas.ImageScalePixels
	c.ExtendBaseWidget(c)
	return c
}

// set shows other data and keeps the zoom. Call it when they have changed, not on every update.
func (c *chart) set(plots ...plotting.Chart) {
	c.plots = nil
	for _, plot := range plots {
		c.plots = append(c.plots, translatedPlot(plot))
	}
	c.redraw()
}

func translatedPlot(plot plotting.Chart) plotting.Chart {
	plot.Series = slices.Clone(plot.Series)
	labels := []*string{&plot.Title, &plot.X.Label, &plot.X.Unit, &plot.Y.Label, &plot.Y.Unit}
	for i := range plot.Series {
		labels = append(labels, &plot.Series[i].Label)
	}
	if plot.Target != nil {
		plot.Target = new(*plot.Target)
		labels = append(labels, &plot.Target.Label)
	}
	for _, label := range labels {
		*label = translate(*label)
	}
	return plot
}

func (c *chart) redraw() {
	c.stale = true
	c.resets.enable(c.zoomed())
	c.Refresh()
}

func (c *chart) zoomed() bool { return c.x != plotting.Range{} }

func (c *chart) showAll() {
	c.x, c.y = plotting.Range{}, plotting.Range{}
	c.redraw()
}

// wholeViewButton returns a button that undoes zooming and panning.
func (c *chart) wholeViewButton() *button {
	b := c.resets.add(c.w.button(tr("Whole view"), c.showAll).with(theme.ZoomFitIcon()))
	b.enable(c.zoomed())
	return b
}

// inView returns the plots with the user's zoom.
func (c *chart) inView() []plotting.Chart {
	plots := slices.Clone(c.plots)
	if c.zoomed() {
		for i := range plots {
			if plots[i].X.Span = c.x; plots[i].EqualScales {
				plots[i].Y.Span = c.y
			}
		}
	}
	return plots
}

// paint draws at the screen's own resolution, and only if something has changed.
func (c *chart) paint(size image.Point) *image.RGBA {
	paper := colorOf(fillCard)
	look := plotting.Look{Paper: paper, Dark: color.GrayModel.Convert(paper).(color.Gray).Y < 128, Comma: speech().Comma()}
	look.Scale = math.Round(20*float64(size.X)/float64(max(1, c.Size().Width))) / 20 // without the rounding of the size
	if size != c.picture.Rect.Size() {
		c.picture, c.stale = image.NewRGBA(image.Rectangle{Max: size}), true
	}
	if c.stale || look != c.look {
		c.frames, c.look, c.stale = c.renderer.Draw(c.picture, look, c.inView()...), look, false
	}
	return c.picture
}

// density is the picture's pixels to one of Fyne's units.
func (c *chart) density() float64 {
	return float64(c.picture.Rect.Dx()) / float64(max(1, c.Size().Width))
}

func (c *chart) pixelAt(at fyne.Position) plotting.Point {
	return plotting.Point{X: float64(at.X) * c.density(), Y: float64(at.Y) * c.density()}
}

// frame returns the first plot's frame as the next picture will have it, if there is one.
func (c *chart) frame() (f plotting.Frame, drawn bool) {
	if !c.zoomed() {
		c.paint(c.picture.Rect.Size())
	}
	if len(c.frames) == 0 || c.frames[0].Area.Empty() {
		return f, false
	}
	if f = c.frames[0]; c.zoomed() {
		f.X, f.Y = c.x, c.y
	} else {
		c.whole = f.X
	}
	return f, true
}

func (c *chart) moveTo(x, y plotting.Range) {
	c.x, c.y = x, y
	if c.moved != nil {
		c.moved()
	}
	c.redraw()
}

func (c *chart) Scrolled(event *fyne.ScrollEvent) {
	const perNotch, closest, farthest = 1.25, 1e-5, 1e3 // the last two as shares of the whole view
	f, drawn := c.frame()
	if !drawn || event.Scrolled.DY == 0 {
		return
	}
	notches := min(max(float64(event.Scrolled.DY)/10, -1), 1) // a touchpad sends fractions
	share := (f.X.Max - f.X.Min) / (c.whole.Max - c.whole.Min)
	factor := min(max(share*math.Pow(perNotch, -notches), closest), farthest) / share
	around := func(r plotting.Range, fixed float64) plotting.Range {
		fixed = min(max(fixed, r.Min), r.Max)
		return plotting.Range{Min: fixed + (r.Min-fixed)*factor, Max: fixed + (r.Max-fixed)*factor}
	}
	under := f.Value(c.pixelAt(event.Position))
	c.moveTo(around(f.X, under.X), around(f.Y, under.Y))
}

func (c *chart) Dragged(event *fyne.DragEvent) {
	f, drawn := c.frame()
	if !drawn {
		return
	}
	from, to := f.Value(plotting.Point{}), f.Value(c.pixelAt(fyne.NewPos(event.Dragged.DX, event.Dragged.DY)))
	shifted := func(r plotting.Range, by float64) plotting.Range {
		return plotting.Range{Min: r.Min + by, Max: r.Max + by}
	}
	c.hovering = false
	c.moveTo(shifted(f.X, from.X-to.X), shifted(f.Y, from.Y-to.Y))
}

func (c *chart) DragEnd()                          {}
func (c *chart) DoubleTapped(*fyne.PointEvent)     { c.showAll() }
func (c *chart) Cursor() desktop.Cursor            { return desktop.CrosshairCursor }
func (c *chart) MouseIn(event *desktop.MouseEvent) { c.MouseMoved(event) }

func (c *chart) MouseMoved(event *desktop.MouseEvent) {
	c.pointer, c.hovering = event.Position, true
	c.Refresh()
}

func (c *chart) MouseOut() {
	c.hovering = false
	c.Refresh()
}

func (c *chart) CreateRenderer() fyne.WidgetRenderer {
	return &sketch{widget: c, least: fyne.NewSize(280, 160), draw: func(s *sketch, size fyne.Size) {
		s.add(c.raster, 0, 0, size.Width, size.Height)
		c.raster.Refresh()
		if c.hovering {
			c.drawCursor(s, size)
		}
	}}
}
