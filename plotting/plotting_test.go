package plotting

import (
	"image"
	"image/color"
	"testing"
)

func TestRangesEndOnRoundNumbers(t *testing.T) {
	for given, want := range map[Range]Range{{-3.9, 12.5}: {-5, 15}, {0, 3}: {0, 3}, {7, 7}: {6, 8}, {101, 187}: {100, 200}} {
		if got := given.Rounded(2); got != want {
			t.Errorf("%v gives %v, want %v", given, got, want)
		}
	}
}

func TestALineIsDrawnWhereItsPointsAreAndTheLastOneIsGone(t *testing.T) {
	var painter Painter
	unit := Range{Max: 1}
	painter.Line(image.Pt(20, 10), []Point{{0, 0}, {1, 0}}, unit, unit, color.Black, 2)
	picture := painter.Line(image.Pt(20, 10), []Point{{0, 1}, {1, 1}, {0, 1}}, unit, unit, color.Black, 2)
	for y := range 10 {
		if _, _, _, alpha := picture.At(10, y).RGBA(); (alpha > 0xF000) != (y < 2) {
			t.Errorf("row %d has the opacity %#x", y, alpha)
		}
	}
}
