package gui

import (
	"bytes"
	"image/png"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/software"
	"fyne.io/fyne/v2/test"

	"stagewright/assets"
)

func TestBothIconsShowTheSame(t *testing.T) {
	test.NewTempApp(t)
	stored, err := png.Decode(bytes.NewReader(assets.IconPNG))
	if err != nil {
		t.Fatal(err)
	}
	side, sheet := stored.Bounds().Dx(), software.NewTransparentCanvas()
	sheet.SetPadded(false)
	sheet.SetContent(canvas.NewImageFromResource(fyne.NewStaticResource("icon.svg", assets.Icon)))
	sheet.Resize(fyne.NewSquareSize(float32(side)))
	drawn, differing := sheet.Capture(), 0
	for i := range side * side {
		red, green, blue, _ := stored.At(i%side, i/side).RGBA()
		r, g, b, _ := drawn.At(i%side, i/side).RGBA()
		if max(red, r)-min(red, r)+max(green, g)-min(green, g)+max(blue, b)-min(blue, b) > 0x2000 {
			differing++
		}
	}
	if differing > side { // two programs smooth the edges differently
		t.Errorf("%d pixels differ; run go generate ./assets", differing)
	}
}
