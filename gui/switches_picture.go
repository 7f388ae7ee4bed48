package gui

import (
	"maps"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"stagewright/device/dip"
)

var switchInks = map[dip.Ink]fyne.ThemeColorName{
	dip.Plain: inkPlain, dip.Muted: inkMuted, dip.Paper: fillCard, dip.Housing: fillMetal,
	dip.Accent: inkAccent, dip.Good: inkGood, dip.Caution: inkCaution,
}

// switchDrawing shows a picture of package dip at its own size.
type switchDrawing struct {
	widget.BaseWidget
	picture dip.Picture
	clicked func(dip.Spot) // nil if it is read-only
	hovered bool           // the pointer is on a spot
}

func newSwitchDrawing(picture dip.Picture, clicked func(dip.Spot)) *switchDrawing {
	d := &switchDrawing{picture: picture, clicked: clicked}
	d.ExtendBaseWidget(d)
	return d
}

func (d *switchDrawing) show(picture dip.Picture) {
	d.picture = picture
	d.Refresh()
}

func (d *switchDrawing) MinSize() fyne.Size { return fyne.NewSize(d.picture.Width, d.picture.Height) }

func (d *switchDrawing) CreateRenderer() fyne.WidgetRenderer {
	return &sketch{widget: d, draw: d.draw}
}

func (d *switchDrawing) draw(s *sketch, _ fyne.Size) {
	for _, shape := range d.picture.Shapes {
		switch ink := switchInks[shape.Ink]; shape.Form {
		case dip.Box:
			s.box(shape.X, shape.Y, shape.W, shape.H, shape.Size, ink, noColor)
		case dip.Line:
			s.stroke(fyne.NewPos(shape.X, shape.Y), fyne.NewPos(shape.X+shape.W, shape.Y+shape.H), shape.Size, ink)
		case dip.Text:
			words := next[canvas.Text](s)
			words.Text, words.Color, words.TextSize, words.TextStyle.Bold = translate(shape.Text), colorOf(ink), shape.Size, shape.Bold
			size := words.MinSize()
			if shape.Centred {
				shape.X -= size.Width / 2
			}
			s.add(words, whole(shape.X), whole(shape.Y-size.Height/2), size.Width, size.Height)
		}
	}
}

func (d *switchDrawing) spotAt(at fyne.Position) (dip.Spot, bool) {
	for _, spot := range d.picture.Spots {
		if d.clicked != nil && at.X >= spot.X && at.X < spot.X+spot.W && at.Y >= spot.Y && at.Y < spot.Y+spot.H {
			return spot, true
		}
	}
	return dip.Spot{}, false
}

func (d *switchDrawing) Tapped(event *fyne.PointEvent) {
	if spot, hit := d.spotAt(event.Position); hit {
		d.clicked(spot)
	}
}

func (d *switchDrawing) MouseIn(event *desktop.MouseEvent) { d.MouseMoved(event) }
func (d *switchDrawing) MouseMoved(event *desktop.MouseEvent) {
	_, d.hovered = d.spotAt(event.Position)
}
func (d *switchDrawing) MouseOut() { d.hovered = false }

func (d *switchDrawing) Cursor() desktop.Cursor {
	if d.hovered {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}

// boardPicture shows only the switches that the settings concern, with what they
// come to and when the power must be off. It is read-only and at most 480 wide.
func boardPicture(modelID string, settings map[string]string) (fyne.CanvasObject, error) {
	const drawingWidth, wordsWidth = 280, 184
	board, err := dip.Find(modelID)
	if err != nil {
		return nil, err
	}
	state, err := board.Factory().Set(settings)
	if err != nil {
		return nil, err
	}
	view := dip.View{Width: drawingWidth, Keys: slices.AppendSeq([]string{}, maps.Keys(settings)), Translate: translate}
	var drawings, words, places []fyne.CanvasObject
	var widest float32
	for _, group := range board.Groups {
		if picture := state.Draw(group, view); len(picture.Shapes) > 0 {
			drawings, widest = append(drawings, newSwitchDrawing(picture, nil)), max(widest, picture.Width)
			where, _, _ := strings.Cut(translate(group.Where), ". ")
			places = append(places, caption(sentence(where)).wrapped())
		}
	}
	for _, reading := range state.Readings() {
		if _, given := settings[reading.Setting.Key]; given {
			words = append(words, column(0, caption(translate(reading.Setting.Label)).wrapped(), heading(translate(reading.Choice.Label))))
		}
	}
	words = append(words, places...)
	for _, warning := range append(state.Warnings(), board.PowerOff) {
		words = append(words, caption(translate(warning)).in(inkCaution).wrapped())
	}
	if widest > drawingWidth {
		return column(gapSmall, append(drawings, words...)...), nil
	}
	return sideBySide(gapLarge, column(gap, drawings...), fixed(wordsWidth, column(gapSmall, words...))), nil
}
