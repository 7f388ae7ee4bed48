package gui

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/units"
	"stagewright/paramset"
	"stagewright/plotting"
)

// stageDrawing shows a slide or a turntable with its switches.
type stageDrawing struct {
	widget.BaseWidget
	picture stagePicture
}

// stagePicture is all that the drawing depends on. Lengths are in unit.
type stagePicture struct {
	rotary, referenced bool
	unit               string
	position           float64
	span               plotting.Range
	toScale            bool       // the span is the travel, not just where the axis has been
	inUse, pressed     [2]bool    // the negative and the positive switch
	limited            [2]bool    // the software limits
	limits             [2]float64 // where those are

	// Of a catalog entry, which has no state.
	specimen, belt bool
	switchNames    [2]string // "" where there is none
}

func newStageDrawing() *stageDrawing {
	d := &stageDrawing{}
	d.ExtendBaseWidget(d)
	return d
}

func (d *stageDrawing) CreateRenderer() fyne.WidgetRenderer {
	return &sketch{widget: d, least: fyne.NewSize(360, 104), draw: func(s *sketch, size fyne.Size) {
		if d.picture.rotary {
			d.picture.drawTurntable(s, size)
		} else {
			d.picture.drawSlide(s, size)
		}
	}}
}

func (d *stageDrawing) set(status device.Status, view paramset.View) {
	symbol, perUnit := view.Unit()
	bearings := view.Model.Bearings(view.Values)
	p := stagePicture{
		rotary: view.Stage != nil && view.Stage.Kind == catalog.Rotary, referenced: status.Referenced,
		unit: symbol, position: float64(status.Position) / perUnit,
		inUse: [2]bool{bearings.MinSwitch, bearings.MaxSwitch}, pressed: [2]bool{status.MinSwitch, status.MaxSwitch},
	}
	for i, limit := range []*device.Counts{bearings.Min, bearings.Max} {
		if p.limited[i] = limit != nil; p.limited[i] {
			p.limits[i] = float64(*limit) / perUnit
		}
	}
	p.fit(d.picture, view.Stage, bearings.ReferenceAtPlus)
	if p != d.picture {
		d.picture = p
		d.Refresh()
	}
}

// fit chooses the span: the travel where it is known, otherwise one that grows with the positions seen.
func (p *stagePicture) fit(before stagePicture, stage *catalog.Stage, referenceAtPlus bool) {
	if p.toScale = p.referenced && stage != nil && stage.Travel > 0 && p.unit == stage.Unit(); p.toScale {
		const overrun = 0.05 // of the travel: how far behind its zero an axis can be
		if p.span = (plotting.Range{Max: stage.Travel}); referenceAtPlus || p.position < -overrun*stage.Travel {
			p.span = plotting.Range{Min: -stage.Travel}
		}
		return
	}
	reach := 10.0
	if p.unit == string(units.Counts) {
		reach = 100_000
	}
	switch {
	case before.unit == p.unit && before.referenced == p.referenced && !before.toScale:
		p.span = before.span
	case !p.referenced:
		p.span = plotting.Range{Min: -reach, Max: reach}
	case referenceAtPlus:
		p.span = plotting.Range{Min: -2 * reach}
	default:
		p.span = plotting.Range{Max: 2 * reach}
	}
	const slack = 0.02 // of the span, so that a stop just behind zero doesn't double it
	for p.span.Fraction(p.position) > 1+slack {
		p.span.Max += p.span.Max - p.span.Min
	}
	for p.span.Fraction(p.position) < -slack {
		p.span.Min -= p.span.Max - p.span.Min
	}
}

// carriageInk is hollow until the position means something.
func (p stagePicture) carriageInk() (fill, mark fyne.ThemeColorName) {
	if p.referenced {
		return inkAccent, fillCard
	}
	return fillAccent, inkAccent
}

func (p stagePicture) drawSlide(s *sketch, size fyne.Size) {
	const motor, block, carriage, ticks = 44, 12, 56, 20
	y := size.Height / 2
	left, right := float32(motor+4), size.Width-2
	first, last := left+block+carriage/2+2, right-block-carriage/2-2
	at := func(value float64) float32 {
		return first + (last-first)*float32(min(max(p.span.Fraction(value), 0), 1))
	}
	s.box(0, y-17, motor, 34, 5, fillMetal, noColor)
	if p.belt {
		s.box(left+block+3, y-8, right-left-2*block-6, 16, 8, noColor, inkMuted)
		s.disc(left+block+11, y, 5, fillMetal, noColor)
		s.disc(right-block-11, y, 5, fillMetal, noColor)
	} else {
		s.box(motor, y-2, right-motor, 4, 0, fillMetal, noColor) // the spindle
	}
	s.box(left, y-15, right-left, 3, 0, inkBorder, noColor)
	s.box(left, y+12, right-left, 3, 0, inkBorder, noColor)
	s.box(left, y-22, block, 44, 3, fillMetal, noColor)
	s.box(right-block, y-22, block, 44, 3, fillMetal, noColor)
	for i := range ticks + 1 {
		length := float32(4)
		if i%(ticks/2) == 0 {
			length = 8
		}
		s.box(first+(last-first)*float32(i)/ticks, y+25, 1, length, 0, fillMetal, noColor)
	}
	remark := tr("not to scale until referenced")
	if p.referenced {
		remark = tr("the travel is not known")
	}
	if p.referenced && (p.toScale || !p.specimen) {
		s.label(first, y+43, fyne.TextAlignCenter, units.Number(p.span.Min), inkMuted)
		s.label(last, y+43, fyne.TextAlignCenter, units.Join(units.Number(p.span.Max), p.unit), inkMuted)
	}
	if p.toScale {
		remark = units.Number((p.span.Min + p.span.Max) / 2)
	}
	s.label((first+last)/2, y+43, fyne.TextAlignCenter, remark, inkMuted)
	for i, limit := range p.limits {
		if p.limited[i] && p.referenced {
			s.box(at(limit)-1, y-24, 2, 57, 0, inkCaution, noColor)
		}
	}
	fill, mark := p.carriageInk()
	x := at(p.position)
	switch p.pressed { // a pressed switch tells the place better than a counter without a reference
	case [2]bool{true, false}:
		x = first
	case [2]bool{false, true}:
		x = last
	}
	s.box(x-carriage/2, y-20, carriage, 40, 5, fill, inkAccent)
	for _, dx := range []float32{-17, 17} {
		s.disc(x+dx, y-10, 2.5, mark, noColor)
		s.disc(x+dx, y+10, 2.5, mark, noColor)
	}
	s.box(x-1, y+20, 2, 13, 0, inkAccent, noColor)
	p.drawSwitch(s, 0, left+block/2, y-38, fyne.TextAlignLeading)
	p.drawSwitch(s, 1, right-block/2, y-38, fyne.TextAlignTrailing)
}

func (p stagePicture) drawSwitch(s *sketch, side int, x, y float32, align fyne.TextAlign) {
	name := []string{"MIN", "MAX"}[side]
	fill, ink, label := noColor, inkMuted, tr("%s switch free", name)
	switch {
	case p.specimen && p.switchNames[side] == "":
		return
	case p.specimen:
		label = p.switchNames[side]
	case p.pressed[side]:
		fill, ink, label = inkCaution, inkCaution, tr("%s switch pressed", name)
	case !p.inUse[side]:
		label = tr("%s not used as a limit", name)
	}
	s.disc(x, y, 5, fill, ink)
	if align == fyne.TextAlignLeading {
		s.label(x+11, y, align, label, ink)
	} else {
		s.label(x-11, y, align, label, ink)
	}
}

func (p stagePicture) drawTurntable(s *sketch, size fyne.Size) {
	r := size.Height/2 - 2
	x, y := size.Width/2-40, size.Height/2
	point := func(degrees float64, distance float32) fyne.Position { // 0° is up, and angles run clockwise
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		return fyne.NewPos(x+distance*float32(sin), y-distance*float32(cos))
	}
	s.box(x-r-46, y+r-34, 44, 30, 5, fillMetal, noColor)
	s.box(x-r, y-r, 2*r, 2*r, 10, inkBorder, noColor)
	for degrees := 0.0; degrees < 360; degrees += 15 {
		inner := r - 8
		if math.Mod(degrees, 90) == 0 {
			inner = r - 11
		}
		s.stroke(point(degrees, inner), point(degrees, r-3), 1, inkMuted)
	}
	fill, mark := p.carriageInk()
	s.disc(x, y, r-13, fill, inkAccent)
	s.disc(x, y, 9, fillCard, inkAccent)
	s.stroke(point(p.position, 12), point(p.position, r-14), 3, mark)
	for _, offset := range []float64{60, 180, 300} {
		hole := point(p.position+offset, r-25)
		s.disc(hole.X, hole.Y, 2.5, mark, noColor)
	}
	p.drawSwitch(s, 0, x+r+30, y-24, fyne.TextAlignLeading)
	p.drawSwitch(s, 1, x+r+30, y, fyne.TextAlignLeading)
	if !p.specimen {
		s.label(x+r+25, y+24, fyne.TextAlignLeading, tr("0° is at the top"), inkMuted)
	}
}
