package gui

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
)

func TestLongCardBuildsItsRowsAsTheyAreScrolledTo(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(calmTheme{theme.DefaultTheme()})
	const count = 100
	var built []int
	list := longCard(count, func(i int) fyne.CanvasObject {
		built = append(built, i)
		return newText(fmt.Sprint("row ", i))
	}, func(rows ...fyne.CanvasObject) fyne.CanvasObject { return column(0, rows...) })
	window := test.NewTempWindow(t, list)
	window.Resize(fyne.NewSize(300, 200))
	if len(built) == 0 || len(built) > count/2 {
		t.Fatalf("%d rows were built at first", len(built))
	}
	if window.Resize(fyne.NewSize(300, 1000)); len(built) < 1000/20 { // a row is under 20 high
		t.Fatalf("%d rows do not fill a tall window", len(built))
	}
	var scroll *container.Scroll
	walk(list, func(o fyne.CanvasObject) {
		if s, is := o.(*container.Scroll); is {
			scroll = s
		}
	})
	for range 30 {
		scroll.Scrolled(&fyne.ScrollEvent{Scrolled: fyne.NewDelta(0, -100)})
	}
	if len(built) != count || !slices.IsSorted(built) || !strings.HasSuffix(wordsOf(list), "row 99\n") {
		t.Errorf("after scrolling to the end, the rows built are %v", built)
	}
}
