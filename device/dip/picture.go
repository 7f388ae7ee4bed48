package dip

import "slices"

// Picture is a drawing in units of a screen pixel, with y downwards. The window,
// the SVG file and the PNG file all show one of these.
type Picture struct {
	Width, Height float32
	Shapes        []Shape // from back to front
	Spots         []Spot
}

// Form is the kind of a Shape.
type Form int

// The forms.
const (
	Box  Form = iota // from X, Y by W and H; Size is the radius of its corners
	Line             // from X, Y by W and H; Size is its width
	Text             // starts at X, or is centred on it, and has its middle at Y; Size is the font's
)

// Ink is a colour by its role.
type Ink int

// The inks.
const (
	Plain   Ink = iota // text and pins
	Muted              // small print
	Paper              // the ground
	Housing            // of a switch or a jumper
	Accent             // what the user moves
	Good               // the mark of the factory setting
	Caution            // what is wrong
)

// Shape is one element of a Picture.
type Shape struct {
	Form          Form
	X, Y, W, H    float32
	Size          float32
	Ink           Ink
	Text          string
	Centred, Bold bool
}

// Spot is a rectangle that can be clicked, with what to pass to State.Move then.
type Spot struct {
	X, Y, W, H     float32
	Part, Position string
}

// View says how to draw a group.
type View struct {
	Width float32 // the parts wrap to it
	// Keys, if there are any, leaves out what these settings don't concern.
	Keys []string
	// Live, if it is not nil, has the switches marked that differ from it.
	Live *State
	// Translate, if it is not nil, is given each English text.
	Translate func(string) string
}

// Sizes in a picture.
const (
	smallPrint = 12
	bodyPrint  = 14
	lineHeight = 16
	partGap    = 12
)

// drawing is a Picture in the making.
type drawing struct {
	Picture
	View
	state     State
	cellWidth float32

	hasFree, hasFactory, hasFixed, hasUndecided bool // for the legend
}

// Draw shows one of the board's groups. The picture is empty if the view's keys concern none of it.
func (s State) Draw(g Group, v View) Picture {
	if v.Translate == nil {
		v.Translate = func(english string) string { return english }
	}
	d := &drawing{View: v, state: s, cellWidth: roomyCell}
	if g.crowded {
		d.cellWidth = crowdedCell
	}
	var x, y float32
	for _, p := range g.parts {
		if !slices.ContainsFunc(p.places(), d.concerns) {
			continue
		}
		width, height := d.extent(p)
		if x > 0 && x+width > v.Width {
			x, y = 0, d.Height+partGap
		}
		d.part(p, x, y)
		d.Picture.Width, d.Height = max(d.Picture.Width, x+width), max(d.Height, y+height)
		if x += width; p.kind == bank {
			x += 2 * partGap
		}
	}
	if v.Keys == nil {
		d.legend()
	}
	return d.Picture
}

func (d *drawing) concerns(at place) bool {
	return d.Keys == nil || slices.ContainsFunc(d.Keys, func(key string) bool {
		setting, _ := d.state.board.setting(key)
		return slices.Contains(setting.places, at)
	})
}

func (d *drawing) legend() {
	var x float32
	y := d.Height + partGap + lineHeight/2
	entry := func(english string) {
		text := d.Translate(english)
		d.text(x+18, y, smallPrint, Muted, text)
		x += 18 + 1.1*textWidth(text, smallPrint) + partGap
	}
	d.box(x, y-6, 12, 12, 3, Accent)
	entry("lever, cap or pointer")
	if d.hasFree {
		d.box(x, y-6, 12, 12, 3, Muted)
		entry("not used")
	}
	if d.hasFactory {
		d.factoryMark(x+6, y)
		entry("factory position")
	}
	if d.hasFixed {
		d.lock(x+6, y)
		entry("do not change")
	}
	if d.hasUndecided {
		d.centred(x+6, y, smallPrint, Plain, "?").Bold = true
		entry("not known")
	}
	d.Picture.Width, d.Height = max(d.Picture.Width, x), y+lineHeight/2
}

func (p *Picture) add(s Shape) *Shape {
	p.Shapes = append(p.Shapes, s)
	return &p.Shapes[len(p.Shapes)-1]
}

func (p *Picture) box(x, y, width, height, corner float32, ink Ink) {
	p.add(Shape{Form: Box, X: x, Y: y, W: width, H: height, Size: corner, Ink: ink})
}

// around draws a box by its middle.
func (p *Picture) around(x, y, width, height, corner float32, ink Ink) {
	p.box(x-width/2, y-height/2, width, height, corner, ink)
}

func (p *Picture) disc(x, y, radius float32, ink Ink) {
	p.around(x, y, 2*radius, 2*radius, radius, ink)
}

func (p *Picture) line(x, y, dx, dy, width float32, ink Ink) {
	p.add(Shape{Form: Line, X: x, Y: y, W: dx, H: dy, Size: width, Ink: ink})
}

func (p *Picture) text(x, y, size float32, ink Ink, text string) *Shape {
	return p.add(Shape{Form: Text, X: x, Y: y, Size: size, Ink: ink, Text: text})
}

func (p *Picture) centred(x, y, size float32, ink Ink, text string) *Shape {
	s := p.text(x, y, size, ink, text)
	s.Centred = true
	return s
}

// spot makes a rectangle around x, y clickable.
func (p *Picture) spot(x, y, width, height float32, of part, position string) {
	p.Spots = append(p.Spots, Spot{x - width/2, y - height/2, width, height, of.name, position})
}

func (d *drawing) factoryMark(x, y float32) {
	d.hasFactory = true
	d.disc(x, y, 4.5, Paper)
	d.disc(x, y, 3, Good)
}

func (d *drawing) lock(x, y float32) {
	d.hasFixed = true
	d.box(x-4, y-6, 8, 10, 4, Muted)
	d.box(x-2.5, y-4.5, 5, 7, 2.5, Paper)
	d.box(x-5, y-1, 10, 7, 1.5, Muted)
}
