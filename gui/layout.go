package gui

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// cell is how much of a row's width, or of a column's height, an object gets.
type cell struct {
	fyne.CanvasObject
	fixed float32 // 0 for the object's own minimum
	share float32 // of what is left over
}

func grow(object fyne.CanvasObject) cell                { return cell{object, 0, 1} }
func fixed(size float32, object fyne.CanvasObject) cell { return cell{object, size, 0} }
func spring() cell                                      { return grow(container.NewWithoutLayout()) }

// line lays objects out one after the other.
type line struct {
	cells    []cell
	gap      float32
	vertical bool
	centred  bool // across the line; otherwise objects fill it

	size, least fyne.Size // at the last layout
}

func newLine(l *line, objects []fyne.CanvasObject) *fyne.Container {
	plain := make([]fyne.CanvasObject, len(objects))
	for i, object := range objects {
		c, isCell := object.(cell)
		if !isCell {
			c = cell{CanvasObject: object}
		}
		l.cells, plain[i] = append(l.cells, c), c.CanvasObject
	}
	return container.New(l, plain...)
}

// row centres its objects vertically.
func row(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return newLine(&line{gap: gap, centred: true}, objects)
}

// sideBySide gives its objects the full height.
func sideBySide(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return newLine(&line{gap: gap}, objects)
}

func column(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return newLine(&line{gap: gap, vertical: true}, objects)
}

// flowing puts objects into as many rows as that width takes.
func flowing(width, gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	var rows []fyne.CanvasObject
	start, used := 0, float32(0)
	for i, object := range objects {
		if used += object.MinSize().Width; used > width && i > start {
			rows, start, used = append(rows, row(gap, objects[start:i]...)), i, object.MinSize().Width
		}
		used += gap
	}
	return column(gap, append(rows, row(gap, objects[start:]...))...)
}

// turned swaps width and height in a column, so that the rest can think of a row.
func (l *line) turned(size fyne.Size) fyne.Size {
	if l.vertical {
		return fyne.NewSize(size.Height, size.Width)
	}
	return size
}

func (l *line) measure() (least fyne.Size, shares, shared float32) {
	for _, c := range l.cells {
		if !c.Visible() {
			continue
		}
		size := l.turned(c.MinSize())
		least.Width += max(size.Width, c.fixed) + l.gap
		least.Height = max(least.Height, size.Height)
		if c.share > 0 {
			shares, shared = shares+c.share, shared+size.Width
		}
	}
	least.Width = max(0, least.Width-l.gap)
	return least, shares, shared
}

func (l *line) MinSize([]fyne.CanvasObject) fyne.Size {
	least, _, _ := l.measure()
	// Fyne asks before each frame, but lays nothing out when an object has only been hidden.
	if least != l.least && !l.size.IsZero() {
		l.Layout(nil, l.size)
	}
	return l.turned(least)
}

func (l *line) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	least, shares, shared := l.measure()
	l.size, l.least = size, least
	size = l.turned(size)
	owns := make([]fyne.Size, len(l.cells))
	for i, c := range l.cells {
		if c.Visible() {
			owns[i] = l.turned(c.MinSize())
		}
	}
	perShare, along := l.perShare(owns, size.Width-least.Width+shared, shares), float32(0)
	for i, c := range l.cells {
		if !c.Visible() {
			continue
		}
		own := owns[i]
		length := max(own.Width, c.fixed, perShare*c.share)
		breadth := size.Height
		if l.centred {
			breadth = own.Height
		}
		at := l.turned(fyne.NewSize(whole(along), whole((size.Height-breadth)/2)))
		c.Resize(l.turned(fyne.NewSize(length, breadth)))
		c.Move(fyne.NewPos(at.Width, at.Height))
		along += length + l.gap
	}
}

// perShare divides the spare length. A cell that needs more than its share takes that from the others.
func (l *line) perShare(owns []fyne.Size, spare, shares float32) float32 {
	served := make([]bool, len(l.cells))
	for again := true; again && shares > 0; {
		again = false
		for i, c := range l.cells {
			if c.share > 0 && !served[i] && shares > 0 && owns[i].Width > spare*c.share/shares {
				spare, shares, served[i], again = spare-owns[i].Width, shares-c.share, true, true
			}
		}
	}
	if shares < 0.01 { // none is left, but for rounding
		return 0
	}
	return spare / shares
}

// whole keeps text and lines on the pixel grid, where they are sharp.
func whole(length float32) float32 { return float32(math.Round(float64(length))) }

func padded(horizontal, vertical float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), object)
}

// slot holds one object that can be replaced.
type slot struct{ *fyne.Container }

func newSlot() slot { return slot{container.NewStack()} }

func (s slot) put(object fyne.CanvasObject) {
	s.Objects = []fyne.CanvasObject{object}
	object.Resize(s.Size())
	s.Refresh()
}

func setVisible(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
	case visible:
		object.Show()
		object.Refresh()
	default:
		object.Hide()
	}
}
