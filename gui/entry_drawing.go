package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"stagewright/catalog"
	"stagewright/internal/units"
	"stagewright/plotting"
)

// entryDrawing shows how a catalog entry is built.
type entryDrawing struct {
	widget.BaseWidget
	entry catalog.Entry
}

func newEntryDrawing(entry catalog.Entry) *entryDrawing {
	d := &entryDrawing{entry: entry}
	d.ExtendBaseWidget(d)
	return d
}

func (d *entryDrawing) CreateRenderer() fyne.WidgetRenderer {
	return &sketch{widget: d, least: fyne.NewSize(360, 104), draw: d.draw}
}

func (d *entryDrawing) draw(s *sketch, size fyne.Size) {
	e := d.entry
	picture := stagePicture{
		referenced: true, unit: e.Unit(), belt: e.Form == catalog.Belt, specimen: true, switchNames: switchNames(e),
		toScale: e.Travel > 0, span: plotting.Range{Max: max(e.Travel, 1e-9)},
	}
	switch picture.position = picture.span.Max / 2; e.Form {
	case catalog.LeadScrew, catalog.Belt:
		picture.drawSlide(s, size)
	case catalog.Turntable:
		picture.position = 0
		picture.drawTurntable(s, size)
	case catalog.Elevation:
		picture.drawLift(s, size)
	default:
		drawMotor(s, size)
	}
}

// switchNames labels the negative and the positive end.
func switchNames(e catalog.Entry) [2]string {
	switch e.Switches {
	case catalog.FourLimits:
		return [2]string{"MINSTOP, MINDEC", "MAXDEC, MAXSTOP"}
	case catalog.TwoLimits:
		return [2]string{"MINSTOP", "MAXSTOP"}
	case catalog.ReferenceOnly:
		return [2]string{tr("Reference switch")}
	}
	return [2]string{}
}

// drawLift draws a platform on a wedge.
func (p stagePicture) drawLift(s *sketch, size fyne.Size) {
	x, floor := size.Width/2-40, size.Height-4
	s.box(x-134, floor-42, 44, 34, 5, fillMetal, noColor)
	s.box(x-90, floor-27, 120, 4, 0, fillMetal, noColor)
	s.box(x-86, floor-8, 172, 8, 3, fillMetal, noColor)
	for _, dx := range []float32{-78, 70} {
		s.box(x+dx, floor-74, 8, 66, 0, inkBorder, noColor)
	}
	for step := float32(0); step < 6; step++ {
		s.box(x-40+14*step, floor-36-7*step, 15, 28+7*step, 1, fillMetal, noColor)
	}
	s.box(x-86, floor-92, 172, 20, 5, inkAccent, inkAccent)
	tip, foot := fyne.NewPos(x+106, floor-92), fyne.NewPos(x+106, floor-40)
	s.stroke(tip, foot, 1.5, inkMuted)
	for _, dx := range []float32{-4, 4} {
		s.stroke(tip, tip.AddXY(dx, 7), 1.5, inkMuted)
		s.stroke(foot, foot.AddXY(dx, -7), 1.5, inkMuted)
	}
	travel := tr("the travel is not known")
	if p.toScale {
		travel = units.Join(units.Number(p.span.Max), p.unit)
	}
	s.label(x+118, floor-66, fyne.TextAlignLeading, travel, inkMuted)
}

func drawMotor(s *sketch, size fyne.Size) {
	x, y := size.Width/2, size.Height/2
	s.box(x+40, y-4, 56, 8, 2, fillMetal, noColor)
	s.box(x+40, y-14, 12, 28, 2, fillMetal, noColor)
	s.box(x-64, y-38, 108, 76, 8, fillMetal, noColor)
	s.box(x-44, y-38, 68, 76, 0, inkAccent, noColor)
	for stripe := float32(0); stripe < 7; stripe++ {
		s.box(x-36+8.5*stripe, y-38, 1, 76, 0, fillAccent, noColor)
	}
}
