package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
)

// sketch is a widget's renderer that draws shapes in order, and reuses them from frame to frame.
type sketch struct {
	widget  fyne.Widget
	least   fyne.Size
	draw    func(*sketch, fyne.Size)
	objects []fyne.CanvasObject
	used    int
}

func (s *sketch) Layout(size fyne.Size) {
	s.used = 0
	if size.Width > 0 && size.Height > 0 {
		s.draw(s, size)
	}
	s.objects = s.objects[:s.used]
}

func (s *sketch) Refresh() {
	s.Layout(s.widget.Size())
	canvas.Refresh(s.widget)
}

func (s *sketch) MinSize() fyne.Size           { return s.least }
func (s *sketch) Objects() []fyne.CanvasObject { return s.objects }
func (s *sketch) Destroy()                     {}

// add places an object of the caller's.
func (s *sketch) add(object fyne.CanvasObject, x, y, width, height float32) {
	if s.used == len(s.objects) {
		s.objects = append(s.objects, nil)
	}
	s.objects[s.used] = object
	s.used++
	object.Move(fyne.NewPos(x, y))
	object.Resize(fyne.NewSize(width, height))
}

// next returns the shape that stood at this place in the last frame, or a new one.
func next[T any, P interface {
	*T
	fyne.CanvasObject
}](s *sketch) P {
	if s.used < len(s.objects) {
		if shape, same := s.objects[s.used].(P); same {
			return shape
		}
	}
	return new(T)
}

func (s *sketch) box(x, y, width, height, corner float32, fill, border fyne.ThemeColorName) {
	shape := next[canvas.Rectangle](s)
	shape.FillColor, shape.StrokeColor, shape.StrokeWidth, shape.CornerRadius = colorOf(fill), colorOf(border), 1.5, corner
	if border == noColor {
		shape.StrokeWidth = 0
	}
	s.add(shape, x, y, width, height)
}

func (s *sketch) disc(x, y, r float32, fill, border fyne.ThemeColorName) {
	s.box(x-r, y-r, 2*r, 2*r, r, fill, border)
}

func (s *sketch) stroke(from, to fyne.Position, width float32, ink fyne.ThemeColorName) {
	shape := next[canvas.Line](s)
	s.add(shape, 0, 0, 0, 0)
	shape.Position1, shape.Position2, shape.StrokeWidth, shape.StrokeColor = from, to, width, colorOf(ink)
}

// label writes small text whose middle height is y, and whose start, middle or end is x.
func (s *sketch) label(x, y float32, align fyne.TextAlign, content string, ink fyne.ThemeColorName) {
	shape := next[canvas.Text](s)
	shape.Text, shape.Color, shape.TextSize = translate(content), colorOf(ink), sizeSmall
	size := shape.MinSize()
	x -= size.Width * map[fyne.TextAlign]float32{fyne.TextAlignCenter: 0.5, fyne.TextAlignTrailing: 1}[align]
	s.add(shape, whole(x), whole(y-size.Height/2), size.Width, size.Height)
}
