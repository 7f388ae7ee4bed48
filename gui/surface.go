package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// surface is a rectangle in colours of the theme.
type surface struct {
	widget.BaseWidget
	fill, border fyne.ThemeColorName
	weight       float32 // of the border
	shape        *canvas.Rectangle
}

func newSurface(fill, border fyne.ThemeColorName, cornerRadius float32) *surface {
	s := &surface{fill: fill, border: border, weight: 1, shape: &canvas.Rectangle{CornerRadius: cornerRadius}}
	s.ExtendBaseWidget(s)
	return s
}

func (s *surface) set(fill, border fyne.ThemeColorName) {
	if fill != s.fill || border != s.border {
		s.fill, s.border = fill, border
		s.Refresh()
	}
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer {
	r := surfaceRenderer{widget.NewSimpleRenderer(s.shape), s}
	r.Refresh()
	return r
}

type surfaceRenderer struct {
	fyne.WidgetRenderer
	surface *surface
}

func (r surfaceRenderer) Refresh() {
	s := r.surface
	s.shape.FillColor, s.shape.StrokeColor, s.shape.StrokeWidth = colorOf(s.fill), colorOf(s.border), s.weight
	if s.border == noColor {
		s.shape.StrokeWidth = 0
	}
	s.shape.Refresh()
}

func rule() *surface { return newSurface(inkBorder, noColor, 0) }

// bar is a strip at the window's edge.
func bar(content fyne.CanvasObject) *fyne.Container {
	return container.NewStack(newSurface(fillCard, noColor, 0), content)
}

func card(content fyne.CanvasObject) *fyne.Container {
	return container.NewStack(newSurface(fillCard, inkBorder, radius), padded(gapLarge, gap, content))
}

// scrollingCard is a card for a long list, with room for the scroll bar at its edge.
func scrollingCard(content fyne.CanvasObject) *fyne.Container {
	return container.NewStack(newSurface(fillCard, inkBorder, radius), padded(1, 1, container.NewVScroll(padded(gapLarge, gap, content))))
}

// tone is how a message or a state is shown: by an icon as well as by a colour.
type tone struct {
	icon      fyne.ThemeIconName
	ink, fill fyne.ThemeColorName
}

var (
	toneInfo    = tone{theme.IconNameInfo, inkAccent, fillAccent}
	toneDone    = tone{theme.IconNameConfirm, inkGood, fillAccent}
	toneCaution = tone{theme.IconNameWarning, inkCaution, fillCaution}
	toneFault   = tone{theme.IconNameError, inkFault, fillFault}
)

func (t tone) resource() fyne.Resource { return theme.NewColoredResource(theme.Icon(t.icon), t.ink) }

// callout is a message on a tinted ground, with buttons at its end.
func callout(t tone, message string, buttons ...fyne.CanvasObject) *fyne.Container {
	parts := append([]fyne.CanvasObject{widget.NewIcon(t.resource()), grow(newText(message).wrapped())}, buttons...)
	return container.NewStack(newSurface(t.fill, noColor, radius), padded(gap, gapSmall+2, row(gap-2, parts...)))
}

func smallCallout(t tone, message string) *fyne.Container {
	icon := column(0, widget.NewIcon(t.resource()))
	return container.NewStack(newSurface(t.fill, noColor, radius),
		padded(gapSmall+2, gapSmall, sideBySide(gapSmall, icon, grow(newText(message).sized(sizeSmall).wrapped()))))
}
